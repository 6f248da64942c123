"""Dividing a wide table into panels that stand below each other."""

from collections.abc import Sequence


def panels_of(rows: Sequence[Sequence[str]], widths: Sequence[int], room: int) -> list[list[int]]:
    """The columns of each panel. Those that name the rows are in all, and a later panel has no empty one."""
    alone, together = ({tuple(row[:count]) for row in rows} for count in (1, 2))
    names = [0, 1] if len(together) > len(alone) else [0]
    panels = [[*names]]
    for column in range(len(names), len(widths)):
        if panels[-1] != names and sum(widths[c] + 2 for c in panels[-1]) + widths[column] > room:
            panels.append([*names])
        panels[-1].append(column)
    continued = [[c for c in panel[len(names) :] if any(row[c] for row in rows)] for panel in panels[1:]]
    return [panels[0], *([*names, *columns] for columns in continued if columns)]
