"""What all plots share: a colour for each method, and labels that stay text."""

from collections.abc import Container, Sequence
from functools import cache
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from vuza.methods.registry import REGISTRY
from vuza.render.export import rendered

_PALETTE = [
    "#8c564b",
    "#b2182b",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
    "#0072b2",
    "#7b52ab",
    "#009e73",
    "#d55e00",
    "#44aa99",
]
_SPARE = ["#000075", "#bcbd22", "#17becf", "#e6194b", "#800000", "#808000", "#f032e6", "#469990"]
PUBLISHED = "#555555"


class _ShownFigure(Figure):
    """A figure that a notebook displays even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


def colours(methods: Sequence[str]) -> dict[str, str]:
    """A built-in method has the same colour in every plot of every experiment."""
    fixed, spare = dict(zip(REGISTRY, _PALETTE, strict=False)), cycle(_SPARE)
    return {method: fixed.get(method) or next(spare) for method in methods}


def literal(name: str, longest: int = 60) -> str:
    """Keep Matplotlib from reading a name as mathematics, or hiding it for its leading underscore.

    A character that the font lacks is spelt out, as it would be drawn as a box.
    """
    name = "".join(c if c.isascii() or ord(c) in _glyphs() else f"[U+{ord(c):04X}]" for c in name)
    name = name if len(name) <= longest else name[: longest - 1] + "…"
    return (" " if name.startswith("_") else "") + name.replace("$", r"\$")


@cache
def _glyphs() -> Container[int]:
    return get_font(findfont(FontProperties())).get_charmap()


def new_figure(
    rows: int = 1, columns: int = 1, width: float = 7.5, height: float = 4.6
) -> tuple[Figure, list[list[Axes]]]:
    """A grid of panels, each of this size in inches."""
    figure = _ShownFigure(figsize=(width * columns, height * rows), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False)
    for axes in panels.flat:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels.tolist()
