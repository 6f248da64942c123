"""The one record of a run, from its timed process to its row."""

from dataclasses import dataclass, field
from typing import Any

from harness.spec.status import Status
from harness.store.inputs import Inputs
from vuza.algebra.classes import Block
from vuza.methods.interface import Iteration


@dataclass(frozen=True)
class Profile:
    """What each function has cost by itself."""

    unit: str
    costs: dict[str, float] = field(default_factory=dict)
    elsewhere: float = 0
    """The instructions of Python's interpreter and its libraries, whose functions mean nothing to a method's author."""
    hint: str = ""
    """What is lacking, and how to get it."""


@dataclass
class Sighting:
    """The paths that a solver was seen to use."""

    read: set[str] = field(default_factory=set)
    """What it has read, or asked about. Some may not exist."""
    changed: set[str] = field(default_factory=set)
    """Those of them that were modified while it ran."""
    listed: set[str] = field(default_factory=set)
    made: set[str] = field(default_factory=set)
    """What it has written without reading it before."""
    written: set[str] = field(default_factory=set)
    """Of a traced process: all that it has written."""
    uses_working_folder: bool = False
    is_partial: bool = False
    """Whether a search was not traced to its end, so that it may have asked for more."""
    is_blind: bool = False
    """Whether the system allows no tracing at all."""


@dataclass
class Outcome:
    """What a run has found, and how it ended. Unless `status` is ok, its counts are lower bounds.

    The solver begins it, the audit completes it, and each field that has the name of a column goes into the row.
    """

    status: Status
    message: str = ""
    is_false: bool = False
    """Whether something that it has reported failed its verification."""
    count: int = 0
    """The answer to the task `count`, or the classes that were found before the run was cut short."""
    unverified: Block | None = None
    """The rows that it has reported, until they are verified. Only then does it get its answer."""
    census: dict[str, Any] = field(default_factory=dict)
    """What a census has found, by the names of the fields below. It counts only if the run ends within its limits."""
    recorded: dict[str, Any] = field(default_factory=dict)
    """What the method has told its log."""
    exit_code: int = 0
    is_premature: bool = False
    """Whether it gave up after its warm-up, as the solver must `prepare_more` before it can be timed."""
    translation_classes: int | None = None
    affine_classes: int | None = None
    aperiodic_complement: bool | None = None
    wall_s: float | None = None
    cpu_s: float | None = None
    waited_s: float | None = None
    peak_rss_mb: float | None = None
    probe_s: float | None = None
    solver_s: float | None = None
    solver: str = ""
    formulation: str = ""
    nodes: int | None = None
    counters: str = ""
    """All else that the method has recorded, as JSON."""
    instructions: int | None = None
    steady_instructions: int | None = None
    instructions_spread: float | None = None
    started: str = ""
    load: float | None = None
    verified: int | None = None
    digest: str = ""
    """Of the sorted normal forms, if the run listed them all."""
    cpu: str = ""
    version: str = ""
    split: str = ""
    canons: int | None = None
    families: list[dict[str, Any]] = field(default_factory=list)
    refutations: list[dict[str, Any]] = field(default_factory=list)
    """Of a census: the cells of their rows in the store."""
    solves: list[Iteration] = field(default_factory=list)
    stored: tuple[str, bytes] | None = None
    """The end of the name of the solutions file, and its content."""
    printed: bytes = b""
    has_compiled_code: bool = False
    """Whether its process had loaded code that is compiled at run time."""
    has_compiled: bool = False
    """Whether its process, or the server that it was forked from, has compiled a kernel. That takes much memory."""
    may_vary: bool = False
    """Whether there is a sign that its count of instructions would not repeat."""
    profile: Profile | None = None
    loaded_files: set[str] = field(default_factory=set)
    """Of a watched run: the libraries and modules that were seen in its processes."""
    sighting: Sighting | None = None
    inputs: Inputs | None = None
    """What the launcher has made of the sighting."""
