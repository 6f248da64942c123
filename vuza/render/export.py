"""A Matplotlib figure as the content of a file."""

import io
import warnings

from matplotlib import rc_context
from matplotlib.figure import Figure

_TRUE_TYPE = 42  # publishers reject the default, Type 3


def rendered(figure: Figure, kind: str) -> bytes:
    """The figure as a file, with no date in it."""
    content = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    with warnings.catch_warnings(), rc_context({"pdf.fonttype": _TRUE_TYPE}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, dpi=120, metadata=undated.get(kind))
    return content.getvalue()


def as_png_and_pdf(figure: Figure) -> dict[str, bytes]:
    """The figure as a PNG and a PDF file, by their suffix.

    Laying the figure out takes as long as drawing it, so that is done once.
    """
    png = rendered(figure, "png")
    figure.set_layout_engine(None)
    return {"png": png, "pdf": rendered(figure, "pdf")}
