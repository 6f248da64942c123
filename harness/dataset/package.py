"""The Frictionless description of the committed census."""

import hashlib
import json
from pathlib import Path
from typing import Any

import yaml

from harness.dataset import CENSUSES, REFERENCE
from harness.store.details import FAMILIES
from harness.store.folder import CERTIFICATES

_N = ("n", "integer", "The period")
_ID = ("id", "string", "The family's permanent label within its period: its S joined by dots, and its place by size")
_FAMILIES = [
    _N,
    _ID,
    ("S", "string", "The prime powers s for which Phi_s divides each member's polynomial, separated by spaces"),
    ("size", "integer", "The onsets of each member"),
    ("translation_classes", "integer", "The members up to translation. Up to 74 digits: read it as an exact integer."),
    ("affine_classes", "integer", "The members up to x -> ux + t with u a unit. Empty if not computed."),
    ("tiles_with", "string", "The ids of the families whose members tile with this one's, separated by spaces"),
    ("representative", "string", "The onsets of a permanent member, in normal form, separated by spaces"),
    ("key", "string", "The run that found the family. It is not permanent."),
]
_RECOUNTED = [_N, _ID, ("recounted", "boolean", "Whether the checker confirmed its translation classes")]


def package_text() -> str:
    cff = yaml.safe_load((REFERENCE.parents[1] / "CITATION.cff").read_text(encoding="utf-8"))
    authors = [author["name"] for author in cff["authors"]]
    resources = [_table(f"{folder.name}-families", folder / FAMILIES, _FAMILIES) for folder in CENSUSES]
    resources.append(_table("recounted", REFERENCE / "recounted.csv", _RECOUNTED))
    certificates = [file for folder in CENSUSES for file in (folder / CERTIFICATES).glob("*.json.gz")]
    for n, file in sorted((int(file.name.split(".")[0]), file) for file in certificates):
        resources.append(_file(f"certificate-{n}", file) | {"format": "json", "compression": "gz"})
    package = {
        "profile": "data-package",
        "name": "vuza-census",
        "title": "The census of Vuza canons",
        "description": "Every Vuza canon of each period below 1800, by family, with certificates. See docs/dataset.md.",
        "version": cff["version"],
        "licenses": [{"name": cff["license"], "path": f"https://opensource.org/licenses/{cff['license']}"}],
        "contributors": [{"title": author, "role": "author"} for author in authors],
        "citation": f"{', '.join(authors)}. The census of Vuza canons. In: {cff['title']}, version {cff['version']}.",
    }
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in package.items()]
    listed = ",\n".join(f"    {json.dumps(resource)}" for resource in resources)
    return "{\n" + ",\n".join([*lines, f'  "resources": [\n{listed}\n  ]']) + "\n}\n"


def _file(name: str, file: Path) -> dict[str, Any]:
    content, path = file.read_bytes(), file.relative_to(REFERENCE).as_posix()
    return {"name": name, "path": path, "bytes": len(content), "hash": f"sha256:{hashlib.sha256(content).hexdigest()}"}


def _table(name: str, file: Path, columns: list[tuple[str, str, str]]) -> dict[str, Any]:
    fields = [dict(zip(("name", "type", "description"), column, strict=True)) for column in columns]
    about = {"profile": "tabular-data-resource", "format": "csv", "mediatype": "text/csv", "encoding": "utf-8"}
    return _file(name, file) | about | {"schema": {"fields": fields, "primaryKey": ["n", "id"]}}
