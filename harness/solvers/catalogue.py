"""The methods that a commit offers. A forked process finds them out, so that no code of a commit runs in the harness.

The harness plans with stand-ins, which have the methods' options and nothing else.
"""

import json
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field, fields, make_dataclass
from functools import partial
from pathlib import Path
from typing import Any, get_args, get_type_hints

from harness.solvers.checkout import Checkout
from harness.solvers.other_vuza import vuza_in
from harness.solvers.plugins import Plugin, activated, read_plugin
from harness.solvers.program.build import ready
from harness.solvers.program.program import Program
from vuza.methods.interface import Availability, Method
from vuza.methods.registry import BUILT_IN, REGISTRY

LACKING = "lacking"
"""In the metadata of a stand-in's field: the commit's method does not have this option."""

_ONE_COMMIT_AT_A_TIME = threading.Lock()
"""Commits are built and planned in threads, and there is only one registry."""


@dataclass(frozen=True)
class Survey:
    """The question of what a commit offers."""

    checkout: Checkout
    files: tuple[Path, ...]
    """Of its plug-ins, as it sees them."""
    roots: tuple[Path, ...]
    """Further folders in which their modules are looked for."""
    wanted: frozenset[str]
    """The built-in methods whose availability is of interest."""
    seconds: float


@dataclass(frozen=True)
class Offer:
    options: dict[str, tuple[Any, Any]]
    """The type and the default of each."""
    availability: Availability
    modules: tuple[str, ...]
    """Those of its class and of that one's bases."""


@dataclass(frozen=True)
class Catalogue:
    plugins: tuple[Plugin, ...] = ()
    methods: dict[str, Offer] = field(default_factory=dict)
    """Ours are not among them, unless the commit is one of vuza."""
    problem: str = ""
    """Why the commit cannot be loaded."""


def catalogue_of(survey: Survey) -> Catalogue:
    """Load the commit. This process is of no other use afterwards."""
    checkout = survey.checkout
    checkout.enter()
    plugins = [read_plugin(file, survey.roots) for file in survey.files]
    with ExitStack() as stack:
        plugins = [ready(plugin) if isinstance(plugin, Program) else plugin for plugin in plugins]
        loaded = stack.enter_context(activated(plugins, checkout))
        kinds = {name: kind for name, kind in REGISTRY.items() if checkout.holds_vuza or name not in BUILT_IN}
        if checkout.holds_vuza:
            stack.enter_context(vuza_in(checkout.folder).in_use())
        asked = survey.wanted | (kinds.keys() - BUILT_IN)
        return Catalogue(loaded, {name: _offer_of(kind, name in asked) for name, kind in kinds.items()})


def _offer_of(kind: type[Method], is_asked: bool) -> Offer:
    method = kind()
    defaults = json.loads(json.dumps(asdict(method), default=str))
    try:
        hints = get_type_hints(kind)
    except NameError:  # an annotation in quotes that names nothing at run time
        hints = {}
    types = {name: hint if _is_plain(hint := hints.get(name, Any)) else Any for name in defaults}
    availability = Availability(**asdict(method.availability())) if is_asked else Availability()
    modules = tuple(base.__module__ for base in kind.__mro__)
    return Offer({name: (types[name], defaults[name]) for name in defaults}, availability, modules)


def _is_plain(hint: object) -> bool:
    """Whether a type can be told to a process that has none of the commit's code."""
    is_known = getattr(hint, "__module__", "builtins") in ("builtins", "types", "typing")
    return is_known and all(map(_is_plain, get_args(hint)))


@contextmanager
def standing_in(catalogue: Catalogue, holds_vuza: bool, more_options: Mapping[str, Iterable[str]]) -> Iterator[None]:
    """Within this block the known methods are the commit's. They also take `more_options`, and ignore them."""
    stand_ins = {name: _stand_in(offer, more_options.get(name, ())) for name, offer in catalogue.methods.items()}
    with _ONE_COMMIT_AT_A_TIME:
        before = dict(REGISTRY)
        REGISTRY.clear()
        REGISTRY.update({} if holds_vuza else {name: kind for name, kind in before.items() if name in BUILT_IN})
        REGISTRY.update(stand_ins)
        try:
            yield
        finally:
            REGISTRY.clear()
            REGISTRY.update(before)


def _stand_in(offer: Offer, more_options: Iterable[str]) -> type[Method]:
    of_every_method = {one.name for one in fields(Method)}
    own = [
        (name, hint, field(default_factory=partial(json.loads, json.dumps(default))))
        for name, (hint, default) in offer.options.items()
        if name not in of_every_method
    ]
    lacking = [name for name in sorted(set(more_options) - offer.options.keys()) if name.isidentifier()]
    own += [(name, Any, field(default=None, metadata={LACKING: True})) for name in lacking]
    namespace = {"classes": None, "availability": lambda _: offer.availability}
    return make_dataclass("StandIn", own, bases=(Method,), namespace=namespace, frozen=True)
