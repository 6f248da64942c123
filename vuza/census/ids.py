"""Finding a family by its id."""

import re
from collections.abc import Iterable

from vuza.algebra.arithmetic import prime_powers
from vuza.census.families import Family
from vuza.errors import InputError


def powers_in(n: int, family_id: str) -> set[int]:
    """The prime powers S that a family's id names."""
    named = re.fullmatch(r"(\d{1,4}(?:\.\d{1,4})*)-\d+", family_id.strip())
    powers = set(map(int, named[1].split("."))) if named else {0}
    if not powers <= set(prime_powers(n)):
        raise InputError(f"{family_id!r:.40} is not the id of a family of Z_{n}, such as 3.4-1 in Z_72; {_advice(n)}")
    return powers


def family_named(n: int, families: Iterable[Family], family_id: str) -> Family:
    for family in families:
        if family.id == family_id.strip():
            return family
    raise InputError(f"Z_{n} has no family {family_id}; {_advice(n)}")


def _advice(n: int) -> str:
    return f"`vuza census {n}` lists them"
