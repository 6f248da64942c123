"""Rhythms, their classes and their cyclotomic facts, and the classical constructions. No solver."""
