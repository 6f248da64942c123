"""The files under solutions/: sorted normal forms, as text or, if there are many, as a NumPy array; and proofs."""

import gzip
import hashlib
import io
import json
import re
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np

from vuza.algebra.classes import Block

_MOST_ONSETS_AS_TEXT = 100_000


def encode(rows: Block, digest: str) -> tuple[str, bytes]:
    """Encode a set of solutions: returns the end of its file's name, and the content.

    Equal sets get equal names, so they are stored once.
    """
    if rows.size <= _MOST_ONSETS_AS_TEXT:
        return f"-{digest[:16]}.txt", "".join(" ".join(map(str, row)) + "\n" for row in rows.tolist()).encode()
    content = io.BytesIO()
    with gzip.GzipFile(fileobj=content, mode="wb", compresslevel=1, mtime=0) as stream:
        np.save(stream, rows)
    return f"-{digest[:16]}.npy.gz", content.getvalue()


def encode_proof(proof: dict[str, Any]) -> tuple[str, bytes]:
    """Encode a split's part of a certificate: returns the end of its file's name, and the content."""
    text = json.dumps(proof).encode()
    return f"-{hashlib.sha256(text).hexdigest()[:16]}.json.gz", gzip.compress(text, mtime=0)


def read_solutions(path: Path) -> Block:
    return decode(path.name, path.read_bytes())


def decode(name: str, content: bytes) -> Block:
    if name.endswith(".gz"):
        return np.load(io.BytesIO(gzip.decompress(content)))
    return np.loadtxt(io.BytesIO(content), dtype=np.int64, ndmin=2)


def file_stem(name: str) -> str:
    """A user's name as a harmless part of a file name.

    >>> file_stem("../Z 72/a"), file_stem("..")
    ('Z_72_a', 'unnamed')
    >>> file_stem("de\\u0301mo")  # as a Mac may write the accent
    'démo'
    """
    return re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", name)).strip("_-")[:48] or "unnamed"
