"""A table that is wider than the terminal."""

from harness.formats.table import Table


def continued_part(rows):
    table = Table("Title", ["instance", "method", "seconds", "memory"], rows)
    return [line.split() for line in table.text(26).split("\n\n")[-1].splitlines()]


def test_the_continued_part_repeats_the_first_column_alone_if_that_names_the_rows():
    lines = continued_part([["top", "sat", "1", "10"], ["bottom", "sat", "2", "20"]])
    assert lines[0] == ["instance", "memory"] and lines[2:] == [["top", "10"], ["bottom", "20"]]


def test_the_continued_part_tells_apart_rows_that_begin_alike():
    lines = continued_part([["top", "sat", "1", "10"], ["top", "split", "2", "20"]])
    assert lines[2:] == [["top", "sat", "10"], ["top", "split", "20"]]
