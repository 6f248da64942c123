"""The structural engine. docs/split.md has the method and its proofs.

Counting is in `vuza.counting`. Listing: `cosets` -> `table` -> `glue` -> `forms`.
"""
