"""The certificates of a census. Each run stores its split's part under solutions/, and a period's are joined."""

import gzip
import json
from pathlib import Path

from harness.store.folder import CERTIFICATES, SOLUTIONS
from harness.store.rows import Run
from vuza.census.splits import splits_of
from vuza.disk import replace_file


def join_certificates(folder: Path, runs: list[Run]) -> None:
    """Write a certificate for each period whose parts are all at hand."""
    parts = {
        (run.n, run.split): folder / SOLUTIONS / Path(run.solutions).name
        for run in runs
        if run.task == "census" and run.status == "ok" and run.check != "mismatch"
    }
    for n in sorted({n for n, _ in parts}):
        from vuza.census.certificate import certificate_bytes  # it loads HiGHS

        files = [file for side in splits_of(n) if (file := parts.get((n, str(side)))) and file.is_file()]
        if len(files) == len(splits_of(n)):
            proofs = (json.loads(gzip.decompress(file.read_bytes())) for file in files)
            (folder / CERTIFICATES).mkdir(exist_ok=True)
            replace_file(folder / CERTIFICATES / f"{n}.json.gz", certificate_bytes(n, proofs, gzipped=True))
