"""Loading the files of `--plugin`: programs, and Python files with the modules that they import from beside them."""

import copyreg
import dataclasses
import hashlib
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType

from harness.privacy import Mask
from harness.solvers.checkout import Checkout
from harness.solvers.fingerprints import bare_code, code_fingerprint, measuring_fingerprint
from harness.solvers.guests import TooSlow, as_a_guest, first_in_spawned_processes
from harness.solvers.local_modules import CopyImporter, LocalModule, modules_imported_by
from harness.solvers.other_vuza import vuza_in
from harness.solvers.program.build import built
from harness.solvers.program.method import method_of
from harness.solvers.program.program import Program
from vuza.errors import InputError
from vuza.methods.registry import BUILT_IN, PLUGIN_MODULES, REGISTRY, register
from vuza.notation.files import read_file


@dataclass(frozen=True)
class PythonPlugin:
    """A user's Python file that registers methods. It travels as text: workers share no disk."""

    path: str
    source: str
    roots: tuple[Path, ...]
    """The folders in which its own modules are looked for."""
    package: str = ""
    modules: tuple[LocalModule, ...] = ()

    @property
    def module_name(self) -> str:
        return PLUGIN_MODULES + Path(self.path).stem

    @property
    def text(self) -> list[str]:
        """The code of the plug-in and of its modules, without comments, docstrings and paths."""
        return [bare_code(self.source), *(f"{module.name}:{bare_code(module.source)}" for module in self.modules)]

    def with_modules_from(self, folders: Iterable[Path]) -> "PythonPlugin":
        roots = (*self.roots, *folders)
        return replace(
            self, roots=roots, modules=modules_imported_by(self.source, Path(self.path), roots, self.package)
        )


Plugin = PythonPlugin | Program

_FOR_GOOD = ExitStack()
_UNPACKS = """
import pickle, sys, vuza
sys.path.append({folder!r})
for name, kind in pickle.loads({packed!r}).items():
    vuza.register(name, kind)
"""


def read_plugin(path: str | Path, more_roots: Sequence[Path] = ()) -> Plugin:
    """Read a program's file, or a Python file and the modules that it imports. Nothing is built or run.

    Modules are looked for in the Python file's folder, its package and `more_roots`.
    """
    if Path(path).suffix.lower() in (".yaml", ".yml"):
        from harness.solvers.program.definition import read_definition  # it loads pydantic

        return Program(str(Path(path).resolve()), read_definition(path))
    source, file = read_file(str(path), limit=2_000_000), Path(path).resolve()
    above = file.parent
    while (above / "__init__.py").is_file() and above != above.parent:
        above = above.parent
    package = ".".join(file.parent.relative_to(above).parts)
    roots = [above, *more_roots, file.parent] if package else [above, *more_roots]
    return PythonPlugin(str(file), source, (), package).with_modules_from(roots)


def registered_in_main(names: Iterable[str]) -> list[PythonPlugin]:
    """Methods of a notebook or a script as one plug-in, which holds their classes and all that those refer to."""
    kinds = {name: REGISTRY[name] for name in sorted(names)}
    if not kinds:
        return []
    import cloudpickle

    copyreg.pickle(type(dataclasses.MISSING), lambda _: (getattr, (dataclasses, "MISSING")))  # a copy is no marker
    try:
        packed = cloudpickle.dumps(kinds)
    except Exception as error:
        cause = f"the method {next(iter(kinds))!r} cannot be sent to the process of a run: {error}"
        raise InputError(f"{cause}. Put its class into a file, and pass plugins=['my_method.py']") from None
    source = _UNPACKS.format(folder=str(Path.cwd()), packed=packed)
    return [PythonPlugin(str(Path.cwd() / "__main__.py"), source, (Path.cwd(),))]


def build_all(plugins: Iterable[Plugin]) -> list[Plugin]:
    """The plug-ins with each program among them built."""
    return [built(plugin) if isinstance(plugin, Program) else plugin for plugin in plugins]


def python_code(plugins: Iterable[Plugin], method: str) -> list[list[str]]:
    """The code of plug-ins that the runs of a method depend on. A program is identified by its version instead."""
    if method in BUILT_IN or program_called(method, plugins):
        return []
    return [plugin.text for plugin in plugins if isinstance(plugin, PythonPlugin)]


def code_behind(checkout: Checkout | None) -> str:
    """A hash of the code of vuza that makes a run, and of the commit if it is one's."""
    if checkout is None:
        return code_fingerprint()
    ours = measuring_fingerprint() if checkout.holds_vuza else code_fingerprint()
    return hashlib.sha256(f"{ours} {checkout.commit}".encode()).hexdigest()[:16]


def program_called(name: str, plugins: Iterable[Plugin]) -> Program | None:
    return next((plugin for plugin in plugins if isinstance(plugin, Program) and plugin.name == name), None)


def folders_of(plugins: Sequence[Plugin], method: str) -> list[Path]:
    """The folders in which a user's method lies. Any of the Python files may have a part in a Python method."""
    if program := program_called(method, plugins):
        return [program.folder]
    return list(dict.fromkeys(plugin.roots[0] for plugin in plugins if isinstance(plugin, PythonPlugin)))


def mask_for(plugins: Iterable[Plugin]) -> Mask:
    """The mask for all that these plug-ins may print."""
    programs = [plugin for plugin in plugins if isinstance(plugin, Program)]
    return Mask({name: value for program in programs for name, value in program.definition.variables.items()})


@contextmanager
def activated(plugins: Sequence[Plugin], checkout: Checkout | None = None) -> Iterator[tuple[Plugin, ...]]:
    """Within this block the known methods are ours and those of the plug-ins. Afterwards all is as it was.

    With a commit of vuza, that commit's methods take the place of ours.

    It gives the plug-ins back with the modules of any folder of their own that they have put on `sys.path`.
    """
    if not plugins and not checkout:
        yield ()
        return
    programs = [plugin for plugin in plugins if isinstance(plugin, Program)]
    files = [plugin for plugin in plugins if isinstance(plugin, PythonPlugin)]
    other = vuza_in(checkout.folder) if checkout and checkout.holds_vuza else None
    with _only_built_in_methods(), ExitStack() as until_the_end:
        with other.in_use() if other else nullcontext():
            loaded = until_the_end.enter_context(_executed(files))
        if other:
            REGISTRY.clear()
            REGISTRY.update(other.methods())
        for program in programs:
            try:
                register(program.name, method_of(program))
            except InputError as error:
                raise InputError(f"{program.path}: {error}") from None
        yield (*loaded, *programs)


@contextmanager
def _executed(plugins: Sequence[PythonPlugin]) -> Iterator[list[PythonPlugin]]:
    importer, path_before = CopyImporter([module for plugin in plugins for module in plugin.modules]), list(sys.path)
    hidden, loaded = _take_from_sys_modules(plugins), list(plugins)
    sys.meta_path.insert(0, importer)
    try:
        for place, plugin in enumerate(plugins):
            _execute(plugin)
            added = [Path(entry).resolve() for entry in sys.path if entry not in path_before]
            if own_folders := [folder for folder in added if any(map(folder.is_relative_to, plugin.roots))]:
                loaded[place] = plugin.with_modules_from(own_folders)
        with first_in_spawned_processes(_load_for_good, tuple(loaded)):
            yield loaded
    finally:
        sys.meta_path.remove(importer)
        sys.path[:] = path_before
        _take_from_sys_modules(loaded)
        sys.modules.update(hidden)


def _load_for_good(plugins: Sequence[PythonPlugin]) -> None:
    _FOR_GOOD.enter_context(_executed(plugins))


@contextmanager
def _only_built_in_methods() -> Iterator[None]:
    """Hide all other methods within the block.

    The calling program may have imported a plug-in itself, and a name cannot be registered twice.
    """
    before = dict(REGISTRY)
    for name in REGISTRY.keys() - BUILT_IN:
        del REGISTRY[name]
    try:
        yield
    finally:
        REGISTRY.clear()
        REGISTRY.update(before)


def _execute(plugin: PythonPlugin) -> None:
    """Run the file as a module. It registers its methods by itself."""
    module = ModuleType(plugin.module_name)
    module.__file__, module.__package__ = plugin.path, plugin.package
    sys.modules[module.__name__] = module  # dataclasses look their module up
    try:
        with as_a_guest():
            exec(compile(plugin.source, plugin.path, "exec"), module.__dict__)
    except TooSlow as error:
        raise InputError(f"plugin {Path(plugin.path).name} does not load: {error}") from None
    except (Exception, SystemExit) as error:
        name = Path(plugin.path).name
        raise InputError(f"plugin {name} does not load: {type(error).__name__}: {error}") from error


def _take_from_sys_modules(plugins: Sequence[PythonPlugin]) -> dict[str, ModuleType]:
    names = [plugin.module_name for plugin in plugins] + [own.name for plugin in plugins for own in plugin.modules]
    return {name: sys.modules.pop(name) for name in names if name in sys.modules}
