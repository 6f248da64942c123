"""The paper's Figure 1: the time of each solve of the Cutting Sequential Algorithm."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from harness.reporting.growth import Tail, better_fit, tails
from harness.reporting.results import Results, figure
from harness.reporting.style import colours, literal, new_figure
from harness.spec.schema import PlotSpec

_MOST_INSTANCES = 4
_FIT_STYLES = {"linear": "-", "exponential": "--"}


def tail(results: Results, spec: PlotSpec) -> Figure | None:
    """A row for each instance: the named ones, or those with the most solves."""
    found = tails(results)
    longest = sorted(found, key=lambda t: -len(t.seconds))
    names = spec.instances or list(dict.fromkeys(t.instance for t in longest))[:_MOST_INSTANCES]
    shown = [
        instance
        for instance in results.instances
        if instance.id in names and any(t.instance == instance.id for t in found)
    ]
    if not shown:
        return None
    drawing, rows = new_figure(len(shown), 3, width=4.7, height=3.9 + 0.3 * len(results.methods))
    palette = colours(results.methods)
    for instance, (linear, logarithmic, cuts) in zip(shown, rows, strict=True):
        own = [t for t in found if t.instance == instance.id]
        for sequence in own:
            _draw(sequence, palette[sequence.method], linear, logarithmic, cuts)
        for method in results.methods:
            timing = results.timing(instance.id, method)
            if timing.seconds and not timing.wrong and all(t.method != method for t in own):
                label = f"{literal(method)}: all classes in {figure(timing.seconds)} s"
                logarithmic.axhline(timing.seconds, color=palette[method], label=label)
        onsets = ", ".join(map(str, instance.rhythm))
        name = f"{{{onsets}}}" if len(onsets) < 42 else literal(instance.id)
        linear.set_title(f"{name} in Z_{instance.n}", fontsize="medium")
        logarithmic.set_title("With the final proof, on a log scale", fontsize="medium")
        cuts.set_title("Cuts accumulated", fontsize="medium")
        linear.set(ylabel="time to find the next class (s)", ylim=(0, None))
        logarithmic.set(ylabel="time of the solve (s)", yscale="log")
        cuts.set(ylabel="cuts in the model", ylim=(0, None))
        for axes in (linear, logarithmic, cuts):
            axes.set_xlabel("solve")
            axes.locator_params(axis="x", integer=True)
            axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.17), frameon=False)
    return drawing


def _draw(sequence: Tail, colour: str, linear: Axes, logarithmic: Axes, cuts: Axes) -> None:
    x = np.arange(1, len(sequence.seconds) + 1)
    name = literal(sequence.method) + " (cut short)" * (sequence.proof is None)
    for axes in (linear, logarithmic):
        axes.plot(x, sequence.seconds, ".", color=colour, mec="black", mew=0.3, label=name)
    fits = sequence.fits()
    for kind, fit in fits.items():
        label = f"{kind}, R² = {fit.r_squared:.3f}" + " (better)" * (kind == better_fit(fits))
        linear.plot(x, fit.values, _FIT_STYLES[kind], color=colour, linewidth=1, label=label)
    if sequence.proof is not None:
        label = f"proof that none is left: {figure(sequence.proof)} s"
        logarithmic.plot([len(x) + 1], [sequence.proof], "*", markersize=12, color=colour, mec="black", label=label)
    cuts.plot(x, sequence.cuts, color=colour, label=name)
