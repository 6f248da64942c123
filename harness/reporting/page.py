"""report.html: one file that needs nothing else."""

import base64
import hashlib
from collections import Counter
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from harness.census_tables import split_text
from harness.reporting.census import by_split, censuses
from harness.reporting.results import Results
from harness.table import Table
from vuza import Census, Family

_TEMPLATES = Path(__file__).with_name("templates")


def page(results: Results, tables: list[Table], pictures: list[tuple[str, bytes]]) -> bytes:
    """`pictures` are PNG files with their titles."""
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    script = "".join((_TEMPLATES / name).read_text(encoding="utf-8") for name in ("canon.js", "atlas.js"))
    unfinished = [
        [run.instance, run.method, str(run.repeat), run.status, run.message]
        for run in results.runs
        if run.status != "ok"
    ]
    return (
        environment.get_template("page.html")
        .render(
            atlas=[_period(census) for census in censuses(results)],
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            spec=results.spec,
            findings=results.findings,
            warnings=results.warnings(),
            statuses=Counter(run.status for run in results.runs),
            matching=sum(run.check == "match" for run in results.runs),
            agreeing=sum(run.agreement == "agree" for run in results.runs),
            tables=tables,
            pictures=[(title, base64.b64encode(png).decode()) for title, png in pictures],
            unfinished=Table(
                "Runs that did not finish", ["instance", "method", "repeat", "status", "message"], unfinished
            ),
            manifest=results.stored.manifest,
        )
        .encode()
    )


def _period(census: Census) -> dict[str, Any]:
    """What the atlas shows of one period."""
    splits = [
        {"name": split_text((a[0].S, b[0].S)), "A": list(map(_family, a)), "B": list(map(_family, b))}
        for a, b in by_split(census)
    ]
    totals = {"rhythms": str(census.rhythms), "canons": str(census.canons)} if census.complete else {}
    return {"n": census.n, "open": list(map(split_text, census.open_splits)), "splits": splits, **totals}


def _family(family: Family) -> dict[str, Any]:
    return {
        "id": family.id,
        "classes": str(family.translation_classes),
        "affine": str(family.affine_classes or ""),
        "onsets": family.representative.onsets,
        "tiles_with": family.tiles_with,
    }
