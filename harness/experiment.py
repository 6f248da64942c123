"""An experiment that is ready to be planned: its plug-ins are loaded, and its spec is read, changed and checked."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from harness.measuring.job import Setup
from harness.plan import Plan
from harness.solvers.plugins import Plugin, PythonPlugin, activated, registered_in_main
from harness.solvers.program.program import Program
from harness.spec.load import SpecSource, load_spec
from harness.spec.overrides import Overrides, select
from harness.spec.schema import Instance, MethodEntry, Spec
from vuza.errors import InputError
from vuza.methods.interface import Availability, Method
from vuza.methods.registry import BUILT_IN, REGISTRY


@dataclass(frozen=True)
class Experiment:
    spec: Spec
    instances: list[Instance]
    """Those of the spec's instances that are to run."""
    plugins: tuple[Plugin, ...]
    counted: bool = False
    """Whether instructions are counted."""
    has_chosen_methods: bool = False
    """Whether flags have replaced the spec's methods, or left some out."""

    @property
    def run_count(self) -> int:
        return self.spec.with_changes(instances=self.instances).run_count

    def plan(self, describe: Callable[[Setup], Availability]) -> Plan:
        return Plan(self.spec, self.instances, self.plugins, describe, self.counted, None, self.has_chosen_methods)


@contextmanager
def prepared(source: SpecSource, overrides: Overrides, plugins: Sequence[Plugin]) -> Iterator[Experiment]:
    """Load the plug-ins and the spec of an experiment. The methods of its plug-ins are known until the block ends."""
    registered_here = {name: kind for name, kind in REGISTRY.items() if name not in BUILT_IN}
    with activated([*plugins, *_own_of_the_caller(source, overrides, plugins)]) as loaded:
        out_of_reach = {name: kind for name, kind in registered_here.items() if name not in REGISTRY or not loaded}
        REGISTRY.update(out_of_reach)  # so that the spec loads, and the refusal below can say what to do
        spec = load_spec(source, is_needed=overrides.selects)
        written = load_spec(source, check_methods=False).methods if overrides.without else []
        left_out = {word.lower() for one in written if one.name not in REGISTRY for word in (one.name, one.title)}
        spec = overrides.applied_to(spec if overrides.methods else joined_by_programs(spec, loaded), left_out)
        if not spec.methods:
            raise InputError("--without leaves no method to run")
        for entry in spec.methods:
            if entry.name in out_of_reach:
                raise InputError(_how_to_make_a_plugin(entry.name, out_of_reach[entry.name]))
        yield Experiment(
            spec, select(spec, overrides.only), loaded, False, bool(overrides.methods or overrides.without)
        )


def _own_of_the_caller(source: SpecSource, overrides: Overrides, plugins: Sequence[Plugin]) -> list[PythonPlugin]:
    """Where no Python file is passed, the methods that the calling notebook or script has registered come along."""
    own = {name for name, kind in REGISTRY.items() if kind.__module__ == "__main__"}
    if not own or any(isinstance(plugin, PythonPlugin) for plugin in plugins):
        return []
    named = {entry.name for entry in load_spec(source, check_methods=False).methods}
    return registered_in_main(own & {*named, *map(str.lower, overrides.methods or [])})


def joined_by_programs(spec: Spec, plugins: Sequence[Plugin]) -> Spec:
    """A program is one method, so passing its file is enough to enter it."""
    taken = {word for entry in spec.methods for word in (entry.name, entry.title)}
    joining = [MethodEntry(name=p.name) for p in plugins if isinstance(p, Program) and p.name not in taken]
    return spec.model_copy(update={"methods": [*spec.methods, *joining]})


def _how_to_make_a_plugin(name: str, kind: type[Method]) -> str:
    cause = f"the method {name!r} is registered in this program only, and each run has a process of its own"
    with suppress(TypeError, OSError):
        if kind.__module__ != "__main__" and not kind.__module__.startswith("vuza."):
            file = inspect.getfile(kind)
            return f"{cause}. Pass the file that calls vuza.register for it, as in plugins=[{file!r}]"
    return (
        f"{cause}. Put its class and the call of vuza.register into a file, and pass plugins=['my_method.py']. "
        "In a notebook, the first line `%%writefile my_method.py` saves a cell as that file"
    )
