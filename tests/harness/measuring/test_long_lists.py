"""The classes beyond those that are stored are verified too."""

import numpy as np
import pytest

from harness.measuring import verification
from harness.measuring.job import Job, Setup
from harness.solvers.interface import Outcome
from tests.programs import LINES
from tests.support import Z72
from vuza.errors import VerificationError

ROWS = np.array([line.split() for line in LINES], dtype=np.uint16)


def audited(rows, monkeypatch):
    monkeypatch.setattr(verification, "MAX_STORED_BYTES", ROWS[:2].nbytes)
    job, outcome = Job(Setup("mine", "{}", "enumerate", ""), 72, Z72["rhythm"], "translation", 1, None), Outcome("ok")
    outcome.count = len(rows)
    verification._audit_classes(job, rows, outcome)
    return outcome


def test_all_are_verified_and_the_first_are_stored(monkeypatch):
    outcome = audited(ROWS, monkeypatch)
    assert (outcome.translation_classes, outcome.verified) == (6, 6)
    assert outcome.stored[1].count(b"\n") == 2


@pytest.mark.parametrize(("last", "fault"), [(np.arange(12), "does not tile"), (ROWS[0], "is reported twice")])
def test_a_fault_beyond_the_stored_ones_is_found(monkeypatch, last, fault):
    with pytest.raises(VerificationError, match=fault):
        audited(np.vstack([ROWS[:5], last]), monkeypatch)
