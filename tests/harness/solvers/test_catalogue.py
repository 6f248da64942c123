"""Commits are planned side by side, each with its own methods."""

import time
from concurrent.futures import ThreadPoolExecutor

from harness.solvers.catalogue import Catalogue, Offer, standing_in
from vuza.methods.interface import Availability
from vuza.methods.registry import BUILT_IN, REGISTRY


def test_threads_see_only_their_own_stand_ins_and_leave_none_behind():
    def known_while_planning(name):
        with standing_in(Catalogue(methods={name: Offer({}, Availability(), ())}), False, {}):
            time.sleep(0.1)
            return REGISTRY.keys() - BUILT_IN

    before = dict(REGISTRY)
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(known_while_planning, ["one", "other"])) == [{"one"}, {"other"}]
    assert before == REGISTRY
