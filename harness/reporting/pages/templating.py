"""Filling the templates of the pages."""

import base64
import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

TEMPLATES = Path(__file__).with_name("templates")


def filled(template: str, **values: Any) -> bytes:
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(template).render(**values).encode()


def script_of(names: Iterable[str]) -> tuple[str, str]:
    """These files as one script, and the hash by which a page allows that script and no other."""
    script = "".join((TEMPLATES / name).read_text(encoding="utf-8") for name in names)
    return script, base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
