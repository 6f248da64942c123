"""The structural engine. docs/split.md has the method and its proofs.

Counting: `cosets` -> `count` -> `covers`. Listing: `cosets` -> `table` -> `glue` -> `forms`.
"""
