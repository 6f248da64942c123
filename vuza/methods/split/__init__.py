"""The structural engine. docs/split.md has the method and its proofs.

Counting: `count` -> `counter/`. Listing: `cosets` -> `table` -> `glue` -> `forms`.
"""
