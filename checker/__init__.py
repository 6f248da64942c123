"""An independent checker for the certificates of the census. docs/certificates.md has the format and the proof.

Read it in this order: `splits`, `coverage`, `refutations`, `families`, and `period`, which joins them. All of that
works in whole numbers, and needs only python-sat. `recount` is the second counter.
"""
