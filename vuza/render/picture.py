"""A canon as a score grid and a wheel."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from vuza.algebra.rhythm import Rhythm
from vuza.errors import TooLargeError
from vuza.render.export import rendered

MAX_BEATS = 30_000

_MOST_LABELS = 30
_GOLDEN = 0.618034  # steps of this size keep neighbouring voices far apart in colour


def picture(inner: Rhythm, outer: Rhythm, view: str, kind: str) -> bytes:
    n = inner.n
    if n > MAX_BEATS:
        raise TooLargeError(f"a picture has room for {MAX_BEATS:,} beats, not {n:,}")
    voices = np.repeat(np.arange(len(outer)), len(inner))
    beats = np.add.outer(outer.onsets, inner.onsets).ravel() % n
    colours = colormaps["turbo"](0.05 + 0.9 * (voices * _GOLDEN % 1))
    widths = {"score": [11.0], "wheel": [7.0], "both": [10.0, 5.5]}[view]
    figure = Figure(figsize=(sum(widths), 7 if view == "wheel" else 5.5), layout="constrained")
    grid = figure.add_gridspec(1, len(widths), width_ratios=widths)
    if view != "wheel":
        _score(figure.add_subplot(grid[0]), outer, voices, beats, colours)
    if view != "score":
        _wheel(figure.add_subplot(grid[-1], projection="polar"), outer, voices, beats, colours)
    name = "A Vuza canon" if inner.aperiodic and outer.aperiodic and n > 1 else "A tiling canon"
    figure.suptitle(f"{name} in Z_{n}\nA = {_listed(inner)}\nB = {_listed(outer)}", fontsize="medium")
    return rendered(figure, kind)


def _score(axes: Axes, outer: Rhythm, voices: NDArray, beats: NDArray, colours: NDArray) -> None:
    """A row for each voice, and one below for all of them together."""
    n, count = outer.n, len(outer)
    depth = max(1, count / 20)
    for top, height in (voices - 0.5, 1), (np.full(n, count - 0.5 + depth / 2), depth):
        corners = np.stack([beats[:, None] + np.array([0, 1, 1, 0]), top[:, None] + [0, 0, height, height]], axis=-1)
        _fill(axes, corners, colours)
    if n <= 200:
        axes.vlines(np.arange(n + 1), -0.5, count + 1.5 * depth, color="#cccccc", linewidth=0.4)
    if count <= 60:
        axes.hlines(np.arange(count + 1) - 0.5, 0, n, color="#cccccc", linewidth=0.4)
    labelled = range(0, count, -(-count // _MOST_LABELS))
    axes.set_yticks([*labelled, count - 0.5 + depth], [*(f"A + {outer.onsets[k]}" for k in labelled), "all"])
    axes.set(xlim=(0, n), ylim=(count - 0.5 + 1.5 * depth, -0.5), xlabel="beat", ylabel="voice")
    axes.locator_params(axis="x", integer=True)


def _wheel(axes: Axes, outer: Rhythm, voices: NDArray, beats: NDArray, colours: NDArray) -> None:
    """A ring for each voice from the inside out, and a rim for all of them together."""
    n, count = outer.n, len(outer)
    arc = np.linspace(0, 1, max(2, 360 // n))
    angles = 2 * np.pi / n * (beats[:, None] + np.concatenate([arc, arc[::-1]]))
    for inside, width in (0.35 + 0.55 * voices / count, 0.55 / count), (np.full(n, 0.93), 0.07):
        radii = inside[:, None] + np.repeat([0, width], len(arc))
        _fill(axes, np.stack([angles, radii], axis=-1), colours)
    marks = range(0, n, next((n // k for k in (12, 10, 8, 9, 6) if n % k == 0), -(-n // 12)))
    axes.set(theta_direction=-1, theta_offset=np.pi / 2, ylim=(0, 1))
    axes.set_xticks([2 * np.pi * beat / n for beat in marks], list(map(str, marks)))
    axes.set_yticks(np.linspace(0.35, 0.9, count + 1 if count <= 40 else 2), [])
    axes.grid(color="#cccccc", linewidth=0.4)


def _fill(axes: Axes, cells: NDArray, colours: NDArray) -> None:
    """Draw the cells in their colours. Cells smaller than a pixel get an outline, or they would fade away."""
    outline = 0.8 if len(cells) > 400 else 0
    axes.add_collection(PolyCollection(list(cells), facecolors=colours, edgecolors=colours, linewidths=outline))


def _listed(rhythm: Rhythm) -> str:
    rest = f", … ({len(rhythm)} onsets)" if len(rhythm) > 16 else ""
    return "{" + ", ".join(map(str, rhythm.onsets[:16])) + rest + "}"
