"""An independent checker for the certificates of the census. docs/certificates.md has the format and the proof.

Read it in this order: `splits`, `coverage`, `refutations`, `families`, `counts`, and `period`, which joins them.
`recount` is the second counter, and `table` compares a table of families with what was proved. All of it works in whole
numbers, and needs only python-sat.
"""
