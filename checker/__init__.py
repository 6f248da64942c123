"""Repeating the refutations of the census."""
