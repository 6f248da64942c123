"""Our rebuild of m4, the best model of Derval and Lecoutre (AAAI 2026), from their paper's description.

python3 m4.py FOLDER N ONSET...

If the onsets have a gcd g > 1 with n, the multiples of g can be struck only from the multiples of g. ACE first lists
the solutions of those equations alone. The main model then has one table of them for each of the g shifts.
"""

import subprocess
import sys
from collections.abc import Iterable, Iterator
from math import gcd
from pathlib import Path


def solutions(folder: Path, variables: dict[str, int], constraints: Iterable[str]) -> Iterator[list[str]]:
    """The values of each solution, in the order of the arrays of `variables`."""
    arrays = "".join(f'<array id="{name}" size="[{size}]"> 0 1 </array>' for name, size in variables.items())
    with (folder / "model.xml").open("w") as model:
        model.write(f'<instance format="XCSP3" type="CSP"><variables>{arrays}</variables><constraints>\n')
        model.writelines(f"{constraint}\n" for constraint in constraints)
        model.write("</constraints></instance>\n")
    command = ["java", "-jar", "ace.jar", model.name, "-s=all", "-xe", "-xc=false", "-npc"]
    is_complete = False
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as ace:
        for line in ace.stdout or ():
            is_complete |= line.startswith("d COMPLETE EXPLORATION")
            if line.startswith("v "):
                yield line.partition("<values>")[2].partition("</values>")[0].split()
    if not is_complete:
        sys.exit("ACE has not explored the whole search space")


def each_beat_once(n: int, onsets: list[int]) -> Iterator[str]:
    for beat in range(n):
        strikers = listed("b", [(beat - a) % n for a in onsets])
        yield f"<sum><list> {strikers} </list><condition> (eq,1) </condition></sum>"


def main_model(n: int, g: int, table: list[list[str]], periods: list[int], others: list[int]) -> Iterator[str]:
    """A row of the table ends in a flag for each of the `periods`. The `others` move entries to another coset."""
    m, flags = n // g, len(periods)
    rows = [[*row, *(str(int(row == row[d // g :] + row[: d // g])) for d in periods)] for row in table]
    supports = "".join(f"({','.join(row)})" for row in rows)
    yield f"<group><extension><list> {' '.join(f'%{i}' for i in range(m + flags))} </list>"
    yield f"<supports> {supports} </supports></extension>"
    for shift in range(g):
        yield f"<args> {listed('b', range(shift, n, g))} {listed('f', range(shift, g * flags + shift, g))} </args>"
    yield "</group>"
    for place in range(flags):
        own = listed("f", range(place * g, (place + 1) * g))
        yield f"<sum><list> {own} </list><condition> (lt,{g}) </condition></sum>"
    for period in others:
        breaks = " ".join(f"gt(b[{beat}],b[{(beat + period) % n}])" for beat in range(n))
        yield f"<sum><list> {breaks} </list><condition> (ge,1) </condition></sum>"
    for turn in range(1, n):
        turned = listed("b", [*range(turn, n), *range(turn)])
        yield f"<lex><list> b[] </list><list> {turned} </list><operator> ge </operator></lex>"


def listed(array: str, places: Iterable[int]) -> str:
    return " ".join(f"{array}[{place}]" for place in places)


def main() -> None:
    folder, (n, *onsets) = Path(sys.argv[1]), map(int, sys.argv[2:])
    g = gcd(n, *(a - onsets[0] for a in onsets))
    every = [n // p for p in range(2, n + 1) if n % p == 0 and all(p % q for q in range(2, p))]
    periods, others = [d for d in every if d % g == 0], [d for d in every if d % g]
    table = list(solutions(folder, {"b": n // g}, each_beat_once(n // g, [(a - onsets[0]) // g for a in onsets])))
    variables = {"b": n} | ({"f": g * len(periods)} if periods else {})
    for values in solutions(folder, variables, main_model(n, g, table, periods, others)) if table else ():
        print(*(beat for beat in range(n) if values[beat] == "1"))


if __name__ == "__main__":
    main()
