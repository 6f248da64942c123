"""The kinds of plot that a spec can ask for, each with a title and a caption that explains its marks."""

from collections.abc import Callable
from dataclasses import dataclass

from matplotlib.figure import Figure

from harness.analysis.checked_runs import CheckedRuns
from harness.reporting.plots import times
from harness.reporting.plots.canons import canons_plot
from harness.reporting.plots.ladders import ladders_plot
from harness.reporting.plots.profile import profile
from harness.reporting.plots.seeds import seeds_plot
from harness.reporting.plots.tail import tail
from harness.reporting.plots.wins import wins_plot
from harness.spec.schema import PlotSpec

_TIMEOUTS = "A hollow triangle is a timeout, drawn at its limit and pointing to where the true time lies."


@dataclass(frozen=True)
class Kind:
    draw: Callable[[CheckedRuns, PlotSpec], Figure | None]
    title: str
    caption: str


PLOTS = {
    "scatter": Kind(
        times.scatter,
        "Method against method",
        "Each dot is an instance, at the median times of two methods. Above the black diagonal, the method of the "
        f"horizontal axis is the faster. {_TIMEOUTS} A cross is a timeout of both. Any grey marks are printed times.",
    ),
    "cactus": Kind(
        times.cactus,
        "Instances solved within a given time",
        "A method's dots are its median times, sorted. So the dot at k is the time within which it solves each of k "
        "instances. Lower and longer is better. A dotted line is the time limit.",
    ),
    "tail": Kind(
        tail,
        "The tail effect",
        "Each row is an instance, and each colour a method. On the left and in the middle, a dot is one solve. A "
        "dashed line is the part of a solve that goes to loading or presolve. A star stands for all the solves after "
        "the last class, which prove that none is left; a cross ends a run that was cut short. A disjoint CSA draws a "
        "sawtooth, as each new part starts with few cuts. On the right, a line is the time up to each class, and a "
        "level dotted line is the whole time of a method that makes no solves, such as split.",
    ),
    "scaling": Kind(
        times.scaling,
        "Time against the number of classes",
        f"Each dot is one method's median time on an instance. {_TIMEOUTS} Grey dots are published times, from "
        "another machine. A dotted line is the time limit.",
    ),
    "periods": Kind(
        times.by_period, "Time against the period", f"Each dot is one method's median time on an instance. {_TIMEOUTS}"
    ),
    "wins": Kind(
        wins_plot,
        "Where each method wins",
        "Each column compares two methods, and each mark is an instance, in the colour of its winner; grey is level. "
        "A hollow triangle means that one of the two ran out of time, and a cross that both did. Above, instances are "
        "placed by their classes and onsets; below, by their period and the ratio of the two times.",
    ),
    "seeds": Kind(
        seeds_plot,
        "The spread over seeds and over repeats",
        "Each dot is one seed's median time, and the line through it spans its repeats. A triangle is a timeout, at "
        "its limit. The slowest instances are shown.",
    ),
    "canons": Kind(
        canons_plot,
        "The number of Vuza canons",
        "Each mark is a period whose census is complete. Its shape and colour say how many primes divide it.",
    ),
    "profile": Kind(
        profile,
        "Performance profile",
        "A line gives the share of the instances that a method solves within a factor of the fastest method. At the "
        "factor 1 that is the share on which it is the fastest, and at the right end the share that it solves at all.",
    ),
    "ladders": Kind(
        ladders_plot,
        "From the printed times to ours",
        "On the left, a tick is one instance, and a diamond the geometric mean; grey is as printed. In the other "
        "panels, a dot is an instance, and a line is their median ratio. A dot that is off that line by a factor of "
        "5 is named.",
    ),
}
