"""A Matplotlib figure as the content of a file."""

import io
import warnings

from matplotlib.figure import Figure


def rendered(figure: Figure, kind: str) -> bytes:
    """The figure as a file, with no date in it."""
    content = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=120, metadata=undated.get(kind))
    return content.getvalue()
