"""Every public name has a docstring in NumPy's style. pytest runs the examples in them as doctests."""

import dataclasses
import inspect
import re

import pytest

import harness
import vuza

PUBLIC = {f"{p.__name__}.{name}": getattr(p, name) for p in (vuza, harness) for name in p.__all__}
CLASSES = {name: value for name, value in PUBLIC.items() if inspect.isclass(value)}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if name not in CLASSES}
MEMBERS = {
    f"{name}.{member}": value
    for name, kind in CLASSES.items()
    for member, value in vars(kind).items()
    if not member.startswith("_") and (inspect.isfunction(value) or isinstance(value, property))
}


def sections(value):
    parts = re.split(r"^(\w+)\n-{3,}\n", inspect.cleandoc(value.__doc__), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def names_in(section):
    heads = [line.split(" : ")[0] for line in section.splitlines() if line and not line.startswith(" ")]
    return [name.lstrip("*") for head in heads for name in head.split(", ")]


def parameters_of(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_every_section_and_describes_just_its_parameters(name):
    found = sections(FUNCTIONS[name])
    assert {"Parameters", "Returns", "Raises", "Examples"} <= found.keys() and ">>>" in found["Examples"]
    assert sorted(names_in(found["Parameters"])) == sorted(parameters_of(FUNCTIONS[name]))


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_has_an_example_and_describes_its_fields(name):
    kind, found = CLASSES[name], sections(CLASSES[name])
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    assert ">>>" in found["Examples"]
    assert set(fields) <= set(names_in(found.get("Parameters", "") + found.get("Attributes", "")))


@pytest.mark.parametrize("name", MEMBERS)
def test_a_member_of_a_class_has_a_docstring_that_describes_its_parameters(name):
    member = MEMBERS[name]
    assert member.__doc__
    if inspect.isfunction(member):
        assert names_in(sections(member).get("Parameters", "")) == parameters_of(member)
