"""Reading and writing rhythms.

`reading` decides what kind of text it has, and hands it to `grids`, or to one of the two grammars `sets` and
`polynomials`. Those descend recursively over the tokens of `scanner`; `prose` reads what surrounds the rhythm.
"""
