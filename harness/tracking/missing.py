"""What a comparison has not covered, although nobody chose to leave it out."""

from collections.abc import Iterator, Mapping, Sequence

from harness.analysis.judged import Judged
from harness.analysis.searches import Measured, Search
from harness.store.folder import Stored
from vuza.methods.registry import BUILT_IN


def lacking_by_accident(absent: Mapping[Search, Measured], new: Stored) -> list[Search]:
    """Those of the base's searches that the new side lacks for another reason than its spec or its flags."""
    sessions = new.manifest.get("sessions") or [{}]
    chosen, instances = sessions[-1].get("chosen"), {run.instance for run in new.runs}
    labels, names = {entry.title for entry in new.spec.methods}, {entry.name for entry in new.spec.methods}

    def is_on_purpose(search: Search, old: Measured) -> bool:
        if search.method not in labels:
            algorithm = old.timing.runs[0].algorithm or search.method
            return algorithm in BUILT_IN or algorithm in names or bool(chosen and chosen["methods"])
        instance = new.spec.by_id.get(old.instance)
        if instance is None or (instance.n, instance.task or new.spec.task) != (search.n, search.task):
            return True
        if search.seed is not None and search.seed not in (new.spec.seeds or [new.spec.seed]):
            return True
        if any((run.instance, run.method, run.seed) == old.timing.runs[0].slot[:3] for run in new.runs):
            return True  # the spec has changed the question
        if chosen is None:  # the folder is too old to say what was chosen
            return old.instance not in instances
        return chosen["instances"] is not None and old.instance not in chosen["instances"]

    return [search for search, old in absent.items() if not is_on_purpose(search, old)]


def own_methods_never_judged(judged: Sequence[Judged]) -> Iterator[str]:
    """Our methods beside it must not hide that a user's own was compared on nothing."""
    own = [one for one in judged if (one.now.timing.runs[0].algorithm or one.search.method) not in BUILT_IN]
    covered = {one.search.method for one in own if one.verdict.kind != "not judged"}
    for method in dict.fromkeys(one.search.method for one in own if one.old.state != "missing"):
        if method not in covered:
            yield f"{method}: none of its searches finishes on either side"
