"""What a census finds."""

import html
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from logging import WARNING
from typing import TYPE_CHECKING

from vuza.algebra.rhythm import Rhythm
from vuza.census.basis import basis_of
from vuza.logger import caution

if TYPE_CHECKING:  # pandas is slow to load
    from pandas import DataFrame

_MOST_ROWS_SHOWN = 60

Split = tuple[tuple[int, ...], tuple[int, ...]]


@dataclass(frozen=True)
class Family:
    """All the Vuza rhythms of a period that have the same aperiodic complements."""

    id: str
    """Its S joined by dots, and its place by size among the families with that S, such as 2.9.16-1."""
    S: tuple[int, ...]
    size: int
    """The number of onsets of each member."""
    translation_classes: int
    affine_classes: int | None
    """None where they are too many to list, unless they were asked for."""
    representative: Rhythm
    tiles_with: tuple[str, ...]
    """The families each of whose members tiles with each of this one's. No other aperiodic rhythm does."""


@dataclass(frozen=True)
class Part:
    """The Vuza rhythms with exactly this R. They lie in one family, as R decides which sets tile."""

    R: tuple[int, ...]
    translation_classes: int
    affine_classes: int


@dataclass(frozen=True)
class Census:
    """The Vuza canons of Z_n, family by family."""

    n: int
    families: tuple[Family, ...]
    open_splits: tuple[Split, ...] = ()
    """The pairs (S_A, S_B) whose families are missing, because the census was cut short."""
    by_R: Mapping[str, tuple[Part, ...] | None] | None = field(default=None, hash=False)
    """If it was asked for, each family's members divided by their set R of cyclotomic factors, under the family's id.

    A family that is too large to list has None, and one that the time did not reach is missing.
    """

    @property
    def complete(self) -> bool:
        return not self.open_splits

    @property
    def rhythms(self) -> int | None:
        """The Vuza rhythms up to translation. None unless the census is complete."""
        return sum(family.translation_classes for family in self.families) if self.complete else None

    @property
    def canons(self) -> int | None:
        """The unordered pairs of them that tile. None unless the census is complete."""
        return canons_among(self.families) if self.complete else None

    @property
    def rests_on(self) -> str:
        """What the claim that no canon is missing rests on."""
        return basis_of(self.n)

    def to_frame(self) -> "DataFrame":
        """Give the families as a pandas DataFrame, with a row for each.

        Returns
        -------
        pandas.DataFrame
            The columns are `n` and the attributes of `Family`, with the representative as a tuple of onsets. Counts
            stay exact, and one that is not known is `pandas.NA`.

        Warns
        -----
        VuzaWarning
            If the census is incomplete, so that rows may be missing.

        Examples
        --------
        >>> import vuza
        >>> vuza.census_of(72).to_frame()[["id", "size", "translation_classes"]]
                id  size  translation_classes
        0    3.4-1     6                    3
        1  2.8.9-1    12                    6
        """
        if not self.complete:
            caution(self._summary(), WARNING)
        return _frame(self.n, self.families)

    def _summary(self) -> str:
        if not self.complete:
            return f"The census of Z_{self.n} is INCOMPLETE: {len(self.open_splits)} splits are open."
        if not self.families:
            return f"Z_{self.n} holds no Vuza canon."
        return f"Z_{self.n} has {self.rhythms} Vuza rhythms, up to translation, which form {self.canons} canons."

    def _repr_html_(self) -> str:
        """Jupyter shows this: the totals, and a table of the families."""
        summary = f"<p>{html.escape(self._summary())}</p>"
        if not self.families:
            return summary
        frame = _frame(self.n, self.families).drop(columns=["n", "S"])
        for column in "tiles_with", "representative":
            frame[column] = frame[column].map(_shortened)
        return summary + frame.to_html(index=False, max_rows=_MOST_ROWS_SHOWN, show_dimensions="truncate")


def _frame(n: int, families: Sequence[Family]) -> "DataFrame":
    import pandas as pd

    from vuza.frames import exact_column

    return pd.DataFrame(
        {
            "n": exact_column([n] * len(families)),
            "id": pd.Series([family.id for family in families], dtype="string"),
            "S": pd.Series([family.S for family in families], dtype=object),
            "size": exact_column([family.size for family in families]),
            "translation_classes": exact_column([family.translation_classes for family in families]),
            "affine_classes": exact_column([family.affine_classes for family in families]),
            "tiles_with": pd.Series([family.tiles_with for family in families], dtype=object),
            "representative": pd.Series([family.representative.onsets for family in families], dtype=object),
        }
    )


def _shortened(values: Iterable[object]) -> str:
    return textwrap.shorten(" ".join(map(str, values)), 40, placeholder=" ...")


def canons_among(families: Sequence[Family]) -> int:
    classes = {family.id: family.translation_classes for family in families}
    return sum(classes[family.id] * classes[other] for family in families for other in family.tiles_with) // 2
