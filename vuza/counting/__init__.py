"""Counting the complements of a rhythm whose differences avoid given gcds, in compiled code.

`count` reduces a question to counts of exact covers. `covers` drives `search`, which uses `board` to place entries,
`choice` to pick a beat, `symmetry` to name components, `memo` to remember their counts, and `numbers` to add and
multiply them. `bits` has their sets.
"""
