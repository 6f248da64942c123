"""The results of a census: the families of Vuza rhythms of a period, and their totals."""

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
    """A family of the census: all the Vuza rhythms of a period that have the same aperiodic complements.

    Attributes
    ----------
    id : str
        The family's name within its period, such as "2.9.16-1": its S joined by dots, and then its place among the
        families with that S, the smallest first.
    S : tuple of int
        The prime powers s for which the cyclotomic polynomial Phi_s divides the polynomial of each member.
    size : int
        The number of onsets of each member.
    translation_classes : int
        The number of members, where shifts of one rhythm count once.
    affine_classes : int or None
        The number of members, where multiples by a unit also count once. None if it was not computed.
    representative : Rhythm
        One member.
    tiles_with : tuple of str
        The ids of its partner families. Every member of this family tiles with every member of those, and with no other
        aperiodic rhythm.

    Examples
    --------
    >>> import vuza
    >>> family = vuza.census_of(72).families[0]
    >>> family.id, family.size, family.translation_classes, family.tiles_with
    ('3.4-1', 6, 3, ('2.8.9-1',))
    """

    id: str
    S: tuple[int, ...]
    size: int
    translation_classes: int
    affine_classes: int | None
    representative: Rhythm
    tiles_with: tuple[str, ...]


@dataclass(frozen=True)
class Part:
    """The Vuza rhythms with exactly this R. They lie in one family, as R decides which sets tile."""

    R: tuple[int, ...]
    translation_classes: int
    affine_classes: int


@dataclass(frozen=True)
class Census:
    """All the Vuza canons of a period, family by family. `census_of` gives one, and a notebook shows it as a table.

    Attributes
    ----------
    n : int
        The number of beats in the cycle.
    families : tuple of Family
        The families that were found.
    open_splits : tuple
        The parts of the work that a time limit left undone. Each is a split: a pair (S_A, S_B) that shares out the
        prime powers of n between the two rhythms of a canon.
    by_R : mapping or None
        If it was asked for, this maps a family's id to its parts: one for each set R of cyclotomic factors, with `R`,
        `translation_classes` and `affine_classes`. A family that is too large to list has None, and one that the time
        did not reach is missing.

    Examples
    --------
    >>> import vuza
    >>> census = vuza.census_of(120)
    >>> census.complete, len(census.families), census.rhythms, census.canons
    (True, 4, 62, 464)
    """

    n: int
    families: tuple[Family, ...]
    open_splits: tuple[Split, ...] = ()
    by_R: Mapping[str, tuple[Part, ...] | None] | None = field(default=None, hash=False)

    @property
    def complete(self) -> bool:
        """Whether the census ran to its end, so that no family is missing."""
        return not self.open_splits

    @property
    def rhythms(self) -> int | None:
        """The number of Vuza rhythms, up to translation. None unless the census is complete."""
        return sum(family.translation_classes for family in self.families) if self.complete else None

    @property
    def canons(self) -> int | None:
        """The number of unordered pairs of Vuza rhythms that tile. None unless the census is complete."""
        return canons_among(self.families) if self.complete else None

    @property
    def rests_on(self) -> str:
        """The theorem or proof that is trusted for the claim that no canon is missing."""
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
