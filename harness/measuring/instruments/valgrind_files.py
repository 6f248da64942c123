"""Reading what Callgrind and Massif have written of one run."""

import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from harness.measuring.instruments.names import is_part_of_python
from harness.solvers.interface import Profile
from vuza.errors import UnavailableError

KERNELS_FILE = "kernels.json"
"""The names of the kernels by their addresses, which the run's process leaves beside Callgrind's files."""

_NO_FILE = "???"
_COMPILERS_SUFFIX = re.compile(r"(\.(constprop|isra|part|cold|lto_priv|llvm)(\.\d+)?)+$| \[clone \..*\]$")
_MAY_VARY = re.compile(
    r"(_*|_random_Random_)(clock|clock_gettime|gettimeofday|time|times|getrusage|alarm|setitimer|timer_create|getpid|"
    r"getrandom|getentropy|genrand_uint32|random_random|getrandbits|pthread_create|clone3?|sched_yield|"
    r"PyTime_(Get)?(Monotonic|PerfCounter|System|Time)\w*|py_get_\w+_clock)(@.*)?"
)
_KEEPING_THE_HEAP = ("_int_malloc", "_int_realloc", "_int_free", "unlink_chunk", "malloc_consolidate", "sysmalloc")
_BEFORE_AN_EXEC = re.compile(rb"^desc: Trigger: --dump-before=.*exec", re.MULTILINE | re.IGNORECASE)
_TAKING_A_LOCK = "PyThread_acquire_lock_timed"  # it reads the clock, which matters only if it has to wait
_ALLOCATION = re.compile(r"^ n\d+: (\d+) 0x[0-9A-F]+: (.+) \((?:in )?([^()]+?)(?::\d+)?\)$", re.MULTILINE)

_Function = tuple[str, str]
"""The file of its machine code, and its name. Without a symbol, the name is an address."""


@dataclass
class Counts:
    """The instructions of all the processes of a run."""

    total: int = 0
    own: Counter[_Function] = field(default_factory=Counter)
    calls: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """Between the functions of code that was compiled at run time."""
    watches_the_world: bool = False
    """Whether it read a clock, drew by chance, or started a thread."""
    processes: set[str] = field(default_factory=set)
    kernels: dict[int, str] = field(default_factory=dict)

    @property
    def may_vary(self) -> bool:
        return len(self.processes) > 1 or self.watches_the_world

    @property
    def steady(self) -> int:
        """The total without the C library's search for free blocks, which hangs on all that was allocated before."""
        return self.total - sum(count for (_, name), count in self.own.items() if name.startswith(_KEEPING_THE_HEAP))

    def profile(self, of_python: bool) -> Profile:
        costs: Counter[str] = Counter()
        elsewhere, in_kernel = 0, self._kernel_of_each_function()
        stripped: Counter[str] = Counter()
        for (binary, name), count in self.own.items():
            if of_python and is_part_of_python(binary):
                elsewhere += count
            elif binary == _NO_FILE:
                costs[in_kernel.get(name, "code without a name")] += count
            elif name.startswith("0x"):
                costs[f"functions without symbols in {Path(binary).name}"] += count
                stripped[Path(binary).name] += count
            else:
                costs[_COMPILERS_SUFFIX.sub("", name)] += count
        lacking = [name for name, count in stripped.most_common(1) if count > self.total / 10]
        return Profile("instructions", dict(costs), elsewhere, _how_to_get_symbols(lacking[0]) if lacking else "")

    def _kernel_of_each_function(self) -> dict[str, str]:
        """Each kernel has its own copy of its helpers, so they are whatever its entry leads to."""
        owners = {f"0x{address:016x}": name for address, name in self.kernels.items()}
        waiting = list(owners)
        while waiting:
            caller = waiting.pop()
            for called in self.calls[caller] - owners.keys():
                owners[called] = owners[caller]
                waiting.append(called)
        return owners


def read_counts(folder: Path) -> Counts:
    """Raises UnavailableError if a process's count is missing, as the total would then be too low."""
    counts = Counts()
    files = sorted(folder.glob("callgrind.*"))
    for file in files:
        _add_dump(counts, file)
    _require_every_end(files)
    if not counts.total:
        raise UnavailableError("Valgrind has written no counts")
    if (folder / KERNELS_FILE).exists():
        counts.kernels = dict(json.loads((folder / KERNELS_FILE).read_text()))
    return counts


def _require_every_end(files: list[Path]) -> None:
    """A file is `callgrind.PROCESS.STAGE`, written at the exit, or `callgrind.PROCESS.STAGE.PART`, written before."""
    stages: defaultdict[str, defaultdict[int, dict[int, Path]]] = defaultdict(lambda: defaultdict(dict))
    for file in files:
        _, process, stage, *part = file.name.split(".")
        stages[process][int(stage)][int(part[0]) if part else 0] = file
    for own in stages.values():
        *earlier, last = (own[stage] for stage in sorted(own))
        if 0 not in last or not last[0].stat().st_size:
            raise UnavailableError(
                "a process that it started was killed, and Valgrind writes a count only as a process ends. Let it end "
                "by itself, or stop it with SIGTERM"
            )
        if not all(_BEFORE_AN_EXEC.search(parts[max(parts)].read_bytes()) for parts in earlier):
            raise UnavailableError("it calls exec in a way that Valgrind cannot see, as a stripped static program does")


def _add_dump(counts: Counts, file: Path) -> None:
    binary = name = called_binary = ""
    is_cost_of_call, total = False, None
    for line in file.read_text(errors="replace").splitlines():
        key, _, value = line.partition("=")
        if line[:1] in "0123456789+-*":
            if len(words := line.split()) > 1 and not is_cost_of_call:
                counts.own[binary, name] += int(words[1])
            is_cost_of_call = False
        elif key == "ob":
            binary = value
        elif key == "fn":
            name = value
        elif key == "cob":
            called_binary = value
        elif key == "cfn":
            if binary == _NO_FILE == (called_binary or binary):
                counts.calls[name].add(value)
            if _MAY_VARY.fullmatch(value) and not _MAY_VARY.fullmatch(name) and name != _TAKING_A_LOCK:
                counts.watches_the_world = True
        elif key == "calls":
            is_cost_of_call, called_binary = True, ""
        elif line.startswith("totals:"):
            total = int(line.split()[1])
    if total is None and file.stat().st_size:
        raise UnavailableError("a process was killed while Valgrind wrote its count")
    if total:
        counts.total += total
        counts.processes.add(file.name.split(".")[1])


def read_allocations(folder: Path) -> Profile:
    """What each function held when its process had most memory on the heap."""
    megabytes: defaultdict[str, float] = defaultdict(float)
    hint = ""
    for file in sorted(folder.glob("massif.*")):
        snapshots = file.read_text(errors="replace").split("mem_heap_B=")[1:]
        peak = max(snapshots, key=lambda text: int(text.partition("\n")[0]), default="")
        for size, name, where in _ALLOCATION.findall(peak):
            if name == _NO_FILE:
                name, hint = f"functions without symbols in {Path(where).name}", _how_to_get_symbols(Path(where).name)
            megabytes[_COMPILERS_SUFFIX.sub("", name)] += int(size) / (1 << 20)
    return Profile("MB", dict(megabytes), hint=hint)


def _how_to_get_symbols(binary: str) -> str:
    return f"{binary} has no symbols. To see its functions, build it with -g, without -s, and do not strip it"
