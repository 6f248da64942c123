"""Imports run one way: between the packages, and between the files and folders inside each."""

import ast
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import harness
import vuza

ROOT = Path(__file__).parents[1]
PACKAGES = ["fillout", "vuza", "harness", "benchmarks"]


def imports(package):
    """Pairs of dotted names, as tuples: a module of the package, and one of ours that it imports anywhere."""
    for path in (ROOT / package).rglob("*.py"):
        module = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            names = []
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            for name in names:
                if name.split(".")[0] in PACKAGES:
                    yield module, tuple(name.split("."))


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_imports_none_above_it(package):
    assert {target[0] for _, target in imports(package)} <= set(PACKAGES[: PACKAGES.index(package) + 1])


def test_the_checker_needs_only_the_standard_library_and_python_sat():
    nodes = [node for path in (ROOT / "vuza_check").glob("*.py") for node in ast.walk(ast.parse(path.read_text()))]
    names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {name.split(".")[0] for name in names} - sys.stdlib_module_names == {"vuza_check", "pysat"}


@pytest.mark.parametrize("package", PACKAGES)
def test_no_two_parts_of_a_folder_import_each_other(package):
    graph = defaultdict(set)
    for module, target in imports(package):
        fork = next((i for i, (a, b) in enumerate(zip(module, target, strict=False)) if a != b), 0)
        if fork:
            graph[module[: fork + 1]].add(target[: fork + 1])
    assert len(list(TopologicalSorter(graph).static_order())) > 1  # it raises on a cycle


@pytest.mark.parametrize(
    ("folder", "allowed"), [("algebra", {"errors", "logger"}), ("verify", {"errors", "jit"})], ids=["algebra", "verify"]
)
def test_the_algebra_and_the_verifier_use_no_solver(folder, allowed):
    assert {target[1] for module, target in imports("vuza") if module[1] == folder} <= allowed | {folder}


@pytest.mark.parametrize("package", [vuza, harness], ids=["vuza", "harness"])
def test_no_public_name_shadows_a_submodule(package):
    assert not set(package.__all__) & {path.stem for path in (ROOT / package.__name__).iterdir()}
    assert all(callable(getattr(package, name)) for name in package.__all__)
