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

_MARKS = {
    "timeout": "A hollow triangle is a timeout, drawn at its limit and pointing to where the true value lies.",
    "two timeouts": "A cross is a timeout of both.",
    "printed": "Grey marks are published times, from another machine.",
    "limit": "A dotted line is the time limit.",
    "repeats": "The line through a dot spans its repeats.",
    "timeout of a seed": "A triangle is a timeout, at its limit.",
    "loading": "A dashed line is the part of a solve that goes to loading or presolve.",
    "proof": "A star adds up all the solves after the last class, which prove that none is left.",
    "cut short": "A cross ends a run that was cut short.",
    "parts": "A disjoint CSA draws a sawtooth, as each new part starts with few cuts.",
    "fits": "The black curves are a line and an exponential, both fitted to one run up to the black dot.",
    "no solves": "A level dotted line is the whole time of a method that makes no solves.",
    "outlier": "A dot that is off its line by a factor of 5 is named.",
}
"""The marks that a figure may or may not have, by the `gid` with which they are drawn."""


@dataclass(frozen=True)
class Kind:
    draw: Callable[[CheckedRuns, PlotSpec], Figure | None]
    title: str
    always: str
    """What holds for every figure of this kind."""

    def caption(self, figure: Figure) -> str:
        drawn = {artist.get_gid() for artist in figure.findobj()}
        return " ".join([self.always, *(text for mark, text in _MARKS.items() if mark in drawn)])


PLOTS = {
    "scatter": Kind(
        times.scatter,
        "Method against method",
        "Each dot is an instance, at the medians of two methods. Above the black diagonal, the method of the "
        "horizontal axis is the better.",
    ),
    "cactus": Kind(
        times.cactus,
        "Instances solved within a given cost",
        "A method's dots are its medians, sorted. So the dot at k is what it needs at most for each of k instances. "
        "Lower and longer is better.",
    ),
    "tail": Kind(
        tail,
        "The tail effect",
        "Each row is an instance, and each colour a method. On the left and in the middle, a dot is one solve. On "
        "the right, a line is the time up to each class.",
    ),
    "scaling": Kind(
        times.scaling,
        "Cost against the number of classes",
        "Each dot is one method's median on an instance.",
    ),
    "periods": Kind(times.by_period, "Cost against the period", "Each dot is one method's median on an instance."),
    "wins": Kind(
        wins_plot,
        "Where each method wins",
        "Each column compares two methods, and each mark is an instance, in the colour of its winner; grey is level. "
        "Above, instances are placed by their classes and onsets; below, by their period and the ratio of the two "
        "methods, where the grey band is level.",
    ),
    "seeds": Kind(
        seeds_plot,
        "The spread over seeds and over repeats",
        "Each dot is one seed's median. The instances are ordered by the first method, and at most 40 are shown.",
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
        "panels, a dot is an instance, and a line is their median ratio.",
    ),
}
