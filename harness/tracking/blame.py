"""Profiling both sides of a regression, to find the functions whose cost grew most."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from harness.analysis.measures import INSTRUCTIONS, MEMORY
from harness.analysis.verdicts import Growth, Judged
from harness.measuring.job import Instrument
from harness.measuring.watched_runs import profile_of
from harness.plan import Plan
from harness.revisions.repository import Commit
from harness.revisions.revision import CannotRun
from harness.solvers.interface import Profile
from harness.tracking.rounds import Bench
from vuza.logger import notes

_LACKING = Profile("", hint="a side lacks the method")
_TIMED_PROFILES = 5
_SECONDS_FOR_TIMED_PROFILES = 10
_LEAST_PART_EXPLAINED = 0.25
_MOST_LISTED = 5
_LEAST_SHARE = 0.05
"""Of the growth of the function that has grown most."""
_NOISE_IN_SECONDS = 1.1


def with_blame(bench: Bench, base: Commit, new: Commit, judged: list[Judged]) -> list[Judged]:
    """The verdicts, of which each rise in a cost now says where it is."""
    rises = [one for one in judged if one.verdict.kind == "slower"]
    if rises:
        notes.info("profiling both sides, to find where the cost grew")
    return [_Profiler(bench, base, new, one).blamed() if one in rises else one for one in judged]


class _Profiler:
    def __init__(self, bench: Bench, base: Commit, new: Commit, judged: Judged) -> None:
        self._bench, self._commits, self._judged = bench, (base, new), judged
        self._hint = ""

    def blamed(self) -> Judged:
        one = self._judged
        try:
            functions = self._by_memory() if one.measure is MEMORY else self._by_work()
        except CannotRun as error:
            return replace(one, hint=f"no profile could be taken, as {error}")
        none = f"{one.now.instance}, {one.search.label}: the profiles show no function whose cost grew"
        return replace(one, where=tuple(functions), hint=self._hint or ("" if functions else none))

    def _by_memory(self) -> list[Growth]:
        base, new = self._profiles("memory")
        return grown(base.costs, new.costs, new.unit)

    def _by_work(self) -> list[Growth]:
        """A rise in time goes by times where they can be had. Counts would miss a function that waits."""
        if self._judged.measure is not INSTRUCTIONS:
            timed = [self._profiles("time")]
            if timed[0][1].unit == "s":
                seconds = sum(sum(profile.costs.values()) for profile in timed[0])
                more = min(_TIMED_PROFILES - 1, int(_SECONDS_FOR_TIMED_PROFILES / max(seconds, 1e-9)))
                timed += [self._profiles("time") for _ in range(more)]
                return grown_in_time([base.costs for base, _ in timed], [new.costs for _, new in timed])
            return grown(timed[0][0].costs, timed[0][1].costs, timed[0][1].unit)
        base, new = self._profiles("instructions")
        compiled = grown(base.costs, new.costs, "instructions")
        growth_in_python = new.elsewhere - base.elsewhere
        if growth_in_python <= _LEAST_PART_EXPLAINED * sum(one.new - one.base for one in compiled):
            return compiled
        in_python = self._in_python()
        is_mostly_python = growth_in_python > sum(one.new - one.base for one in compiled)
        return in_python + compiled if is_mostly_python else compiled + in_python

    def _in_python(self) -> list[Growth]:
        """Valgrind sees only the interpreter. Bytecodes show more Python; more work in a library needs times."""
        base, new = self._profiles("bytecodes")
        found = grown(base.costs, new.costs, "bytecodes")
        expected = (self._judged.ratio - 1) * sum(base.costs.values())
        if found and sum(one.new - one.base for one in found) >= _LEAST_PART_EXPLAINED**2 * expected:
            return found
        timed = [self._profiles("time") for _ in range(_TIMED_PROFILES)]
        return grown_in_time([base.costs for base, _ in timed], [new.costs for _, new in timed]) or found

    def _profiles(self, instrument: Instrument) -> tuple[Profile, Profile]:
        def profile(plan: Plan) -> Profile:
            jobs = [one.job for one in plan.runs if one.slot[:3] == runs[0].slot[:3]]
            return profile_of(self._bench.launcher.run, jobs[0], instrument) if jobs else _LACKING

        runs = [*self._judged.now.timing.runs, *self._judged.old.timing.runs]
        plans, megabytes = [self._bench.revision(c).plan for c in self._commits], max(r.peak_rss_mb or 0 for r in runs)
        base, new = map(profile, plans) if instrument == "time" else self._bench.as_fits(profile, plans, megabytes)
        self._hint = self._hint or new.hint or base.hint
        return base, new


def grown(base: Mapping[str, float], new: Mapping[str, float], unit: str) -> list[Growth]:
    """Compare two exact profiles.

    >>> grown({"walk": 100, "read": 7}, {"walk": 190, "read": 8, "log": 20}, "instructions")  # doctest: +ELLIPSIS
    [Growth(function='walk', base=100, new=190, ...), Growth(function='log', base=0, new=20, ...)]
    """
    growths = {name: cost - base.get(name, 0) for name, cost in new.items() if cost > base.get(name, 0)}
    names = sorted(growths, key=lambda name: (-growths[name], name))[:_MOST_LISTED]
    large = [name for name in names if growths[name] >= _LEAST_SHARE * growths[names[0]]]
    return [Growth(name, base.get(name, 0), new[name], unit) for name in large]


def grown_in_time(base: Sequence[Mapping[str, float]], new: Sequence[Mapping[str, float]]) -> list[Growth]:
    """Compare profiles in seconds, several of each side. Noise only adds time, so a function counts with its least."""
    before = {name: [profile.get(name, 0) for profile in base] for name in new[0]}
    after = {name: min(profile.get(name, 0) for profile in new) for name in new[0]}
    clear = {name: cost for name, cost in after.items() if cost > _NOISE_IN_SECONDS * median(before[name])}
    return grown({name: min(costs) for name, costs in before.items()}, clear, "s")
