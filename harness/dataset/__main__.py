"""What is made from the census's runs: `make affine`, `make atlas` and the data package."""

import logging
import sys
from pathlib import Path

import click

from harness.cli.common.options import FOLDER, SECONDS
from harness.dataset import CENSUSES, REFERENCE
from vuza.disk import replace_file
from vuza.logger import notes


@click.group()
def command() -> None:
    """Complete and describe the committed census."""
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%X")


@command.command()
@click.argument("folders", metavar="[DIR]...", nargs=-1, type=FOLDER)
@click.option("--timeout", type=SECONDS, default="1h", show_default=True)
def affine(folders: tuple[Path, ...], timeout: float) -> None:
    """Fill in the affine classes of a census's folders, by default the committed ones. Exits 1 if some are left."""
    from harness.dataset.affine import fill_in
    from vuza.census.period import Deadline
    from vuza.counting.count import Known

    deadline, known = Deadline(timeout), Known()
    left = sum(fill_in(folder, deadline, known) for folder in folders or CENSUSES)
    notes.info("%d families are without affine classes", left)
    sys.exit(int(left > 0))


@command.command()
def package() -> None:
    """Write datapackage.json."""
    from harness.dataset.package import package_text

    replace_file(REFERENCE / "datapackage.json", package_text().encode())


@command.command()
@click.argument("out", type=FOLDER, default="results/atlas.html")
def atlas(out: Path) -> None:
    """Write the atlas of all the periods."""
    from harness.reporting.pages.atlas import atlas_page
    from vuza import Census
    from vuza.census.shipped import shipped_families, shipped_sizes

    out.parent.mkdir(parents=True, exist_ok=True)
    replace_file(out, atlas_page(Census(n, shipped_families(n) or ()) for n in sorted(shipped_sizes())))
    notes.info("open %s", out)


if __name__ == "__main__":
    command()
