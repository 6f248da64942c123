"""Writing a stream of classes to standard output."""

from collections.abc import Callable, Iterator

from harness.cli.common.watch import Query
from vuza.algebra.classes import Block
from vuza.logger import notes
from vuza.notation.printing import Printer, Style, Text

Printed = tuple[Block, Text]
Stream = Callable[[Callable[[Block], Printed]], Iterator[Printed]]
"""Given the function that prints a block, the results of calling it on each block in turn."""


def write_classes(query: Query, n: int, stream: Stream, style: Style, limit: int | None) -> int:
    """Write the classes of a stream, and return how many. A JSON array is closed only once the search has ended."""
    printer, total = Printer(n, style), 0
    for block, text in stream(lambda block: (block, printer.lines(block[:limit]))):
        rows = block[: limit and limit - total]
        if total and len(rows) < len(block):
            text = printer.lines(rows)
        if style == "json" and not total:
            text[0] = ord("[")  # in place of the comma before the first row
        query.write(text.data, len(rows))
        total += len(rows)
        if total == limit:
            notes.info("stopped at --limit %d; there may be more classes", limit)
            break
    if style == "json":
        query.write("\n]\n" if total else "[]\n")
    return total
