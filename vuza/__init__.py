"""Aperiodic complements of rhythms in Z_n: every B without a period such that A ⊕ B = Z_n.

>>> import vuza
>>> vuza.count([0, 8, 16, 18, 26, 34], 72)
6

The names below are the public API, and keep working in later releases. The submodules are internal.
"""

from vuza.algebra.constructions import coven_meyerowitz_tile, is_vuza_period, vuza_rhythms
from vuza.algebra.cyclotomic import CyclotomicFacts
from vuza.algebra.integers import IntegerTiling
from vuza.algebra.rhythm import Rhythm
from vuza.api.arguments import as_rhythm
from vuza.api.facts import candidates, cyclotomic_facts, describe, standard_complement, tiles_integers
from vuza.api.periods import census_of, certificate_of, family_members, identify, prove_t2
from vuza.api.picking import canon_of, random_canon, random_complements, random_members
from vuza.api.solving import complement_blocks, complements, count, count_all, decide, export_model
from vuza.census.families import Census, Family
from vuza.census.identify import Identity
from vuza.errors import InputError, UnavailableError, VuzaError, VuzaWarning
from vuza.methods.csa.method import CSA
from vuza.methods.csa.model import Model
from vuza.methods.interface import Decision, Iteration, Log, Method
from vuza.methods.registry import register
from vuza.notation.printing import format_rhythm
from vuza.render.canon import Canon, DrawnCanon
from vuza.t2.verdict import T2Proof

__version__ = "1.2.0"

__all__ = [
    "CSA",
    "Canon",
    "Census",
    "CyclotomicFacts",
    "Decision",
    "DrawnCanon",
    "Family",
    "Identity",
    "InputError",
    "IntegerTiling",
    "Iteration",
    "Log",
    "Method",
    "Model",
    "Rhythm",
    "T2Proof",
    "UnavailableError",
    "VuzaError",
    "VuzaWarning",
    "as_rhythm",
    "candidates",
    "canon_of",
    "census_of",
    "certificate_of",
    "complement_blocks",
    "complements",
    "count",
    "count_all",
    "coven_meyerowitz_tile",
    "cyclotomic_facts",
    "decide",
    "describe",
    "export_model",
    "family_members",
    "format_rhythm",
    "identify",
    "is_vuza_period",
    "prove_t2",
    "random_canon",
    "random_complements",
    "random_members",
    "register",
    "standard_complement",
    "tiles_integers",
    "vuza_rhythms",
]
