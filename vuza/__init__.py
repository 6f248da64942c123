"""Aperiodic complements of rhythms in Z_n."""

__version__ = "0.1.0"
