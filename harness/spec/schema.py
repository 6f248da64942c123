"""What a spec holds. The manifest stores it in this form."""

from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field

from harness.spec.status import Task
from harness.spec.values import Count, Keyword, Many, Megabytes, Name, Numbers, Positive, Seconds, Section, Seeds
from vuza.algebra.classes import UpTo

MAX_RUNS = 100_000


class MethodEntry(Section):
    """A method with its options. `label` is what the results call it."""

    name: Keyword[Name]
    label: Name | None = None
    options: dict[str, Any] = Field(default_factory=dict)

    @classmethod
    def expand_shorthand(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return {"name": data}
        if "options" in data:
            if "grid" in data and isinstance(data["options"], dict):
                rest = {key: value for key, value in data.items() if key != "grid"}
                return rest | {"options": data["options"] | {"grid": data["grid"]}}
            return data
        own = {key: value for key, value in data.items() if key in ("name", "label")}
        return own | {"options": {key: value for key, value in data.items() if key not in own}}

    @property
    def title(self) -> str:
        return self.label or self.name


class Counts(Section):
    translation_classes: Count | None = None
    affine_classes: Count | None = None


class Subset(Counts):
    """The counts among the complements whose set R is exactly this one."""

    R: Numbers


class Expect(Counts):
    aperiodic_complement: bool | None = None
    subsets: Many[Subset] = Field(default_factory=list)


class Instance(Section):
    id: Name
    n: Positive
    rhythm: list[int]
    task: Keyword[Task] | None = None
    up_to: Keyword[UpTo] | None = None
    expect: Expect = Expect()
    published: dict[Name, Name] = Field(default_factory=dict)
    """Times from the literature, as printed, by the name of their column."""


class Side(Section):
    """One direction of a row of the paper's Table 2."""

    instance: Name
    printed: Name | None = None
    csa: Name | None = None
    fill_out: Name | None = None


class Pair(Section):
    """A row of the paper's Table 2: `As` lists the complements of its B, and `Bs` those of its A."""

    As: Side
    Bs: Side
    same_R: bool = False
    """Count only the complements whose R is that of the row's own rhythm."""


class Output(Section):
    kind: str
    name: Name | None = None
    title: Name | None = None
    measure: Name | None = None
    """What the methods are compared by, if not by their time."""

    @classmethod
    def expand_shorthand(cls, data: Any) -> Any:
        return data if isinstance(data, dict) else {"kind": data}


class TableSpec(Output):
    kind: Keyword[
        Literal[
            "summary",
            "pairs",
            "decisions",
            "growth",
            "effort",
            "speedup",
            "versus",
            "wins",
            "periods",
            "scores",
            "ladders",
        ]
    ]
    rows: Many[Pair] = Field(default_factory=list)
    method: Name | None = None
    """For `speedup`, `versus` and `wins`: the method that the others are measured against."""
    against: Many[Name] | None = None
    """For `speedup` and `versus`: its rivals, if not all the other methods."""
    task: Keyword[Task] | None = None
    """For `speedup`: take only instances with this task."""
    slower_than: Seconds | None = None
    """For `speedup`: take only instances on which the other method needs longer than this."""
    best_of: Many[Name] | None = None
    """For `speedup`: also measure against whichever of these methods is the fastest on each instance."""
    ladders: dict[Name, Many[Name]] | None = None
    """For `ladders`: the methods that implement each algorithm, the plainest first."""


class PlotSpec(Output):
    kind: Keyword[
        Literal["scatter", "cactus", "tail", "scaling", "periods", "wins", "seeds", "canons", "profile", "ladders"]
    ]
    x: Many[Name] = Field(default_factory=list)
    y: Many[Name] = Field(default_factory=list)
    instances: Many[Name] = Field(default_factory=list)


class Spec(Section):
    name: Name
    description: str | None = None
    task: Keyword[Task] = "enumerate"
    up_to: Keyword[UpTo] = "affine"
    timeout: Seconds = 600.0
    memory: Megabytes | None = None
    repeat: Positive = 1
    threads: Positive = 1
    seed: Count = 0
    seeds: Seeds | None = None
    """If given, each method runs once with each of these in place of `seed`."""
    affine_images: bool | None = None
    """Whether each of the `seeds` also takes an affine image of the rhythms in place of the rhythms themselves."""
    methods: Annotated[Many[MethodEntry], Field(min_length=1)]
    instances: Annotated[Many[Instance], Field(min_length=1)]
    tables: Many[TableSpec] | None = None
    plots: Many[PlotSpec] | None = None

    def with_changes(self, **changes: Any) -> "Spec":
        """A changed copy. Unlike `model_copy`, this does not carry over what is cached below."""
        return Spec.model_construct(**{name: getattr(self, name) for name in Spec.model_fields} | changes)

    @property
    def has_census(self) -> bool:
        return any((instance.task or self.task) == "census" for instance in self.instances)

    @property
    def run_count(self) -> int:
        return len(self.instances) * len(self.methods) * len(self.seeds or [self.seed]) * self.repeat

    @cached_property
    def by_id(self) -> dict[str, Instance]:
        return {instance.id: instance for instance in self.instances}

    @cached_property
    def places(self) -> dict[str, int]:
        """Where each instance stands in the spec, by its id."""
        return {name: place for place, name in enumerate(self.by_id)}
