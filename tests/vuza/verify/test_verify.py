import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import oracle
from vuza.errors import VerificationError
from vuza.verify.complements import verify_classes, verify_complement


def passes(check, *arguments):
    try:
        check(*arguments)
    except VerificationError:
        return False
    return True


@given(st.integers(1, 8), st.data())
def test_accepts_exactly_the_normal_forms_of_aperiodic_complements(half, data):
    n, a = 2 * half, (0, half)
    b = tuple(sorted(x + half * data.draw(st.integers(0, 1)) for x in range(half)))
    assert passes(verify_complement, n, a, b) == oracle.aperiodic(n, b)
    for up_to in ("translation", "affine"):
        good = b in oracle.classes(n, a, up_to)
        assert passes(verify_classes, n, a, np.array([b]), up_to == "affine") == good


def test_affine_classes_stand_for_all_translation_classes():
    rows = np.array(oracle.classes(16, (0, 8), "affine"))
    ordered, translations = verify_classes(16, (0, 8), rows[::-1], affine=True)
    assert translations == len(oracle.classes(16, (0, 8), "translation"))
    assert np.array_equal(ordered, rows)


@pytest.mark.parametrize(
    ("n", "a", "rows", "fault"),
    [
        (8, (0, 4), [[0, 1, 2, 5]], "does not tile"),
        (8, (0, 4), [[0, 1, 2, 3]] * 9 + [[0, 1, 2, 5]], "does not tile"),
        (8, (0, 4), [[0, 1, 2]], "wrong size"),
        (8, (0, 4), [[0, 2, 1, 3]], "not an increasing list"),
        (8, (0, 4), [[0, 1, 2, 11]], "not an increasing list"),
        (8, (0, 4), [[1, 2, 3, 4]], "not a normal form"),
        (8, (0, 4), [[0, 1, 2, 3], [0, 1, 2, 3]], "twice"),
        (8, (0, 1), [[0, 2, 4, 6]], "periodic"),
        (200, (0, 1), [list(range(0, 200, 2))], "periodic"),
        (400, (0, 200), [[*range(80), *range(81, 200), 280]], "not a normal form"),  # decided after 79 gaps
    ],
)
def test_each_fault_is_named(n, a, rows, fault):
    with pytest.raises(VerificationError, match=fault):
        verify_classes(n, a, np.array(rows), affine=False)
