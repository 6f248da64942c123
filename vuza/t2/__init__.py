"""Proving by an integer program that every tiling of Z_n satisfies (T2). docs/t2.md has the argument.

`program` is the model for one side of one split, and `proof` solves it for every side of n and of its divisors.
"""
