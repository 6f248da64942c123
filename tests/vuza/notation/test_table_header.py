"""No column of beats is dropped for the way its header is spelled."""

import pytest

from vuza import InputError
from vuza.notation.table import columns_of


@pytest.mark.parametrize("three", ["3", "3.0", "3.00E+00", "3e0"])
def test_a_beat_is_a_number_in_any_spelling(three):
    assert columns_of(f"name,1,2,{three},4").row("bell,x,,,x", 4).rhythm == "x,,,x"


def test_a_gap_in_the_beats_is_refused():
    with pytest.raises(InputError, match="none is numbered 3"):
        columns_of("name,1,2,three,4")
