"""The grammar of lists and sets.

    sequence := { union | "..." number }         with spaces, commas or semicolons between them
    union    := sum { "∪" sum } | sum { "∖" sum }
    sum      := multiple { ("+" | "-") multiple }
    multiple := number [ ["*"] atom ] | atom [ "*" number ]
    atom     := bracket sequence bracket | "I" subscript | name "(" sequence fields ")" | "{" fields "}"
    fields   := { key (":" | "=") value }

A sequence of numbers is a list, and a sequence of one set is that set in brackets.
"""

import re
from dataclasses import dataclass
from enum import Enum, auto

from vuza.algebra.rhythm import MAX_N
from vuza.errors import TooLargeError
from vuza.notation.scanner import BRACKETS, MOST_DIGITS, TIMES, Scanner, Token

_TRUTH = {"true": 1, "true_": 1, "t": 1, "false": 0, "false_": 0, "nil": 0}
_SCALARS = re.compile(r"u?int(?:eger|p|_|\d*)|float\d*")
_RANGES = {"range", "arange", "xrange"}
_WRAPPERS = {
    "array",
    "set",
    "frozenset",
    "finiteset",
    "list",
    "tuple",
    "sorted",
    "tensor",
    "matrix",
    "vector",
    "c",
    "rhythm",
    "ring",
    "bools",
    "pseq",
}
_PRINTED_KEYWORDS = {"dtype", "shape", "device"}
_ONSET_KEYS = ["onsets", "rhythm", "representative", "a", "inner"]
_PARTNER_KEYS = {"a": "b", "inner": "outer"}

_HYPHEN = (
    "'-' between numbers could be a range, a difference or a separator; write a range as 0..5, and put commas between "
    "onsets or intervals"
)

_PLAIN_RUN = re.compile(rf"(?:[0-9]{{1,{MOST_DIGITS}}}+[\s,;]++(?=[0-9]))++")
_KEY = re.compile(r"([a-z_]\w*)\s*[:=]")
_LISP_LIST = re.compile(r"(?:list|quote|ring|bools)\s(?!\s*[:=])")
_BRACKET_OR_KEY = re.compile(r"[][(){}]|,\s*(?=[a-z_]\w*\s*[:=])")


class Form(Enum):
    NUMBER = auto()
    STEPS = auto()
    """Numbers joined by +, as in 3 + 3 + 2."""
    LIST = auto()
    """Numbers written out one by one. They may yet turn out to be intervals or a grid."""
    TRUTHS = auto()
    SET = auto()


@dataclass
class Value:
    form: Form
    numbers: list[int]


def sequence(scanner: Scanner, bracket: str = "") -> Value:
    numbers: list[int] = []
    forms, written, first = set[Form](), 0, None  # `written` counts the numbers since the last range
    while True:
        while scanner.accept(",", ";"):
            pass
        token = scanner.peek()
        if first and first.form is not Form.NUMBER and first.form is not Form.TRUTHS:
            if _starts_element(scanner, token):
                raise _several(scanner, first, token)
            return first
        if run := scanner.match(_PLAIN_RUN):
            element = Value(Form.NUMBER, list(map(int, run[0].replace(",", " ").replace(";", " ").split())))
        elif token.kind == "dots":
            numbers += _left_out(scanner, numbers[len(numbers) - written :], bracket)
            forms, written = forms | {Form.SET}, 0
            continue
        elif _starts_element(scanner, token):
            element = _union(scanner)
        else:
            break
        if first and (element.form is not first.form or (element.form is Form.TRUTHS and token.text in BRACKETS)):
            raise _several(scanner, element, token)
        first, written = first or element, written + len(element.numbers)
        numbers += element.numbers
        forms.add(element.form)
    return Value(Form.SET if Form.SET in forms else Form.TRUTHS if Form.TRUTHS in forms else Form.LIST, numbers)


def _several(scanner: Scanner, odd: Value, token: Token) -> Exception:
    if odd.form is Form.STEPS:
        return scanner.error("each term of a sum needs its brackets, as in {0,8,16} + {0,18}", token)
    advice = "To make one rhythm of several sets, join them with + or ∪"
    if scanner.text.lstrip()[:1] in BRACKETS and scanner.text.lstrip()[1:].lstrip()[:1] in BRACKETS:
        advice = "If this is a pair of rhythms, give one of the two"
    return scanner.error(f"a second item begins here, but a rhythm is one list. {advice}", token)


def _starts_element(scanner: Scanner, token: Token) -> bool:
    if token.kind == "number" or token.text == "-":
        return True
    return token.text.rpartition(".")[2] in _TRUTH or _starts_atom(scanner, token)


def _starts_atom(scanner: Scanner, token: Token) -> bool:
    if token.kind != "word" and token.text not in BRACKETS:
        return False
    following = scanner.peek(token)
    if token.text in BRACKETS:
        return following.text not in ("mod", "modulo", "in") and not scanner.text.startswith(
            ("n=", "n ="), following.start
        )
    if token.text == "i":
        return following.text in ("_", "(") or following.kind == "number"
    name = token.text.rpartition(".")[2]
    return following.text in ("(", "[") and (name in _WRAPPERS or name in _RANGES or bool(_SCALARS.fullmatch(name)))


def _left_out(scanner: Scanner, before: list[int], bracket: str) -> list[int]:
    """The progression that dots stand for, with its end. `before` are the numbers that lead up to them."""
    dots = scanner.take()
    scanner.accept(",")
    if not before or not (scanner.peek().kind == "number" or scanner.peek().text == "-"):
        raise scanner.error("dots need a number on each side, as in {0, 8, ..., 64}", dots)
    last = scanner.integer()
    if bracket == "[" and len(before) == 3 and re.compile(r"(?:[\s,]+[0-9.]+){2}\s*\]").match(scanner.text, scanner.at):
        raise scanner.error("NumPy has left out the middle of this array; print its tolist() instead", dots)
    return continued(scanner, before, last, dots)


def continued(scanner: Scanner, before: list[int], last: int, dots: Token) -> list[int]:
    """The numbers that follow these at the same step, up to the last."""
    step = before[-1] - before[-2] if len(before) > 1 else 1
    if len(before) > 2 and before[-2] - before[-3] != step:
        raise scanner.error(
            "the numbers before the dots are not evenly spaced; write a union, as in {0} ∪ {4..7}", dots
        )
    if step == 0 or (last - before[-1]) % step or (last - before[-1]) // step < 0:
        raise scanner.error(f"steps of {step} from {before[-1]} do not reach {last}", dots)
    return _progression(scanner, range(before[-1] + step, last + step, step), dots)


def _progression(scanner: Scanner, numbers: range, token: Token) -> list[int]:
    _make_room(scanner, max(0, -((numbers.start - numbers.stop) // numbers.step)), token)  # len() can overflow
    return list(numbers)


def _make_room(scanner: Scanner, size: int, token: Token) -> None:
    if scanner.n is not None and size > scanner.n:
        raise scanner.error(f"this makes {size:,} onsets, more than n = {scanner.n}, so some must collide", token)
    if size > MAX_N:
        raise scanner.error(f"this makes {size:,} onsets, above the limit of {MAX_N:,}", token, TooLargeError)
    scanner.spend(size, token)


def _union(scanner: Scanner) -> Value:
    token, operands, subtracting = scanner.peek(), [_sum(scanner)], set()
    while scanner.peek().text in ("∪", "|", "u", "union", "∖"):
        subtracting.add(scanner.take().text == "∖")
        operands.append(_sum(scanner))
    if len(operands) == 1:
        return operands[0]
    if len(subtracting) > 1:
        raise scanner.error("either of ∪ and ∖ could come first; add brackets", token)
    for operand in operands:
        if operand.form not in (Form.LIST, Form.SET) or len(set(operand.numbers)) < len(operand.numbers):
            cause = "each part of a union or a difference must be a set in brackets, with no onset twice"
            raise scanner.error(cause, token)
        scanner.spend(len(operand.numbers), token)
    if True in subtracting:
        return _difference(scanner.n, operands[0].numbers, [x for operand in operands[1:] for x in operand.numbers])
    return Value(Form.SET, list(dict.fromkeys(x for operand in operands for x in operand.numbers)))


def _difference(n: int | None, numbers: list[int], removed: list[int]) -> Value:
    residues = {x % n if n else x for x in removed}
    return Value(Form.SET, [x for x in numbers if (x % n if n else x) not in residues])


def _sum(scanner: Scanner) -> Value:
    first, total = scanner.peek(), _multiple(scanner)
    while (sign := scanner.peek()).text in ("+", "-"):
        scalar = total.form in (Form.NUMBER, Form.STEPS)
        if sign.text == "-" and scalar:
            if scanner.text[sign.start - 1].isspace() and scanner.peek(sign).start == sign.end:
                break  # the sign of the next number in a list
            raise scanner.error(_HYPHEN, sign)
        scanner.take()
        second, term = scanner.peek(), _multiple(scanner)
        are_lists = first.text == second.text == "[" and total.form is term.form is Form.LIST
        if are_lists and sign.text == "+" and not scanner.notation and set(total.numbers).isdisjoint(term.numbers):
            raise scanner.error("[...] + [...] could join the lists or add the sets; write ∪, or + with braces", sign)
        if Form.TRUTHS in (total.form, term.form) or (sign.text == "-" and term.form is not Form.NUMBER):
            raise scanner.error(
                f"{sign} is ambiguous here; add sets with +, and shift one with + or - and a number", sign
            )
        if scalar and term.form is Form.NUMBER:
            total.form = Form.STEPS
            total.numbers += term.numbers
            continue
        left, right = ([sum(value.numbers)] if value.form is Form.STEPS else value.numbers for value in (total, term))
        right = [-right[0]] if sign.text == "-" else right
        _make_room(scanner, len(left) * len(right), sign)
        total = Value(Form.SET, [a + b for a in left for b in right])
    return total


def _multiple(scanner: Scanner) -> Value:
    token = scanner.peek()
    if token.text == "-" and _starts_atom(scanner, scanner.peek(token)):
        scanner.take()
        return _scaled(scanner, -1, _atom(scanner), token)
    if token.kind == "number" or token.text == "-":
        factor, following = scanner.integer(), scanner.peek()
        if scanner.accept(*TIMES):
            return _scaled(scanner, factor, _atom(scanner), token)
        if following.text in (*BRACKETS, "i") and _starts_atom(scanner, following):
            holds_a_set = scanner.peek(following).text == "{"
            is_spaced, value = scanner.typed[scanner.at : following.start].isspace(), _atom(scanner)
            is_doubtful = following.text == "(" or (following.text == "[" and (is_spaced or len(value.numbers) == 1))
            is_doubtful &= 0 not in value.numbers  # no duration is 0, and no modulus
            is_doubtful &= len(value.numbers) == 1 or not set(scanner.text) & set("+⊕∪")  # trees are never summed
            if is_doubtful and value.form is Form.LIST and not holds_a_set and scanner.notation != "onsets":
                raise _no_plain_multiple(scanner, factor, value.numbers, token)
            return _scaled(scanner, factor, value, token)
        if following.kind in ("word", "number") and following.start == scanner.at and following.text != "mod":
            glued = re.compile(r"[-\w.]+").match(scanner.text, token.start)
            raise scanner.unreadable(
                f"cannot read {glued[0] if glued else ''!r:.40} as a whole number in decimal digits", token
            )
        return Value(Form.NUMBER, [factor])
    value = _atom(scanner)
    if scanner.accept(*TIMES):
        if token.text == "[":
            raise scanner.error("[...] * k could repeat the list or scale it; write k{...} to scale", token)
        return _scaled(scanner, scanner.integer(), value, token)
    return value


def _no_plain_multiple(scanner: Scanner, factor: int, numbers: list[int], token: Token) -> Exception:
    """Refuse a number before a list in parentheses.

    1(3) is a residue class to many, and (1 (3 9)) a tree of durations.
    """
    listed = f"{','.join(map(str, numbers)):.40}"
    if len(numbers) == 1:
        other = f"a residue class: write range({factor}, {scanner.n or 'n'}, {listed}) for the class"
    else:
        other = f"a tree of durations: write 'intervals:{listed}' for durations that sum to n"
    return scanner.error(f"this could be a multiple or {other}, or {factor}*{{{listed}}} for the multiple", token)


def _scaled(scanner: Scanner, factor: int, value: Value, token: Token) -> Value:
    if value.form in (Form.STEPS, Form.TRUTHS):
        raise scanner.error("only a set of onsets can be multiplied by a number", token)
    scanner.spend(len(value.numbers), token)
    return Value(Form.NUMBER if value.form is Form.NUMBER else Form.SET, [factor * x for x in value.numbers])


def _atom(scanner: Scanner) -> Value:
    token = scanner.peek()
    name = token.text.rpartition(".")[2]
    if name in _TRUTH:
        return Value(Form.TRUTHS, [_TRUTH[scanner.take().text.rpartition(".")[2]]])
    if not _starts_atom(scanner, token):
        raise scanner.unexpected()
    if token.text == "i":
        scanner.take()
        return Value(Form.SET, _progression(scanner, range(scanner.subscript()), token))
    if token.kind == "word":
        scanner.take()
    with scanner.brackets() as opening:
        scanner.match(_LISP_LIST)
        if _KEY.match(scanner.text, scanner.peek().start):
            value = _onsets_among(scanner, _fields(scanner))
        else:
            value = sequence(scanner, opening.text)
            if name == "pseq":  # SuperCollider's pattern repeats its list
                scanner.accept("inf")
            if token.kind == "word" and scanner.peek().text in _PRINTED_KEYWORDS:
                _fields(scanner)
    if name in _RANGES:
        if (
            opening.text != "("
            or value.form is not Form.LIST
            or not 1 <= len(value.numbers) <= 3
            or value.numbers[2:] == [0]
        ):
            raise scanner.error(
                "range is Python's: range(stop), or range(start, stop, step) with a step other than 0", token
            )
        return Value(Form.SET, _progression(scanner, range(*value.numbers), token))
    if _SCALARS.fullmatch(name) and len(value.numbers) == 1:
        return Value(Form.NUMBER, value.numbers)
    return value


def _fields(scanner: Scanner) -> dict[str, int]:
    """Pass over keyword arguments or the entries of a dictionary, and check `n`. Returns where each value starts."""
    places = {}
    while key := scanner.match(_KEY):
        places[key[1]] = scanner.at
        if key[1] == "n":
            token = scanner.peek()
            scanner.state_n(scanner.integer(), token)
        _skip_value(scanner)
    if "period" in places and "n" not in places:  # beside n, it is the rhythm's least period
        end, scanner.at = scanner.at, places["period"]
        token = scanner.peek()
        scanner.state_n(scanner.integer(), token)
        scanner.at = end
    return places


def _onsets_among(scanner: Scanner, places: dict[str, int]) -> Value:
    end, chosen = scanner.at, next((key for key in _ONSET_KEYS if key in places), None)
    if chosen is None:
        raise scanner.error("none of these keys is 'onsets', 'rhythm', 'representative' or 'A'", scanner.peek())
    if (other := _PARTNER_KEYS.get(chosen, "")) in places:
        scanner.at = places[other]
        if scanner.peek().text in BRACKETS:  # or it is some other datum
            scanner.partner = _onsets_of_a_field(scanner)
    scanner.at = places[chosen]
    start, onsets = scanner.peek(), _onsets_of_a_field(scanner)
    if chosen == "rhythm" and sum(onsets) == scanner.n and min(onsets) > 0:
        cause = "these numbers have no 0 and sum to n; call the key 'onsets', or write 'intervals:' and the list alone"
        raise scanner.error(cause, start)
    scanner.at = end
    return Value(Form.SET, onsets)


def _onsets_of_a_field(scanner: Scanner) -> list[int]:
    start, value = scanner.peek(), _union(scanner)
    if value.form not in (Form.LIST, Form.SET):
        raise scanner.error("the onsets must be numbers in brackets", start)
    if scanner.peek().text not in (",", *BRACKETS.values()):
        raise scanner.unexpected()
    return value.numbers


def _skip_value(scanner: Scanner) -> None:
    depth = 0
    for found in _BRACKET_OR_KEY.finditer(scanner.text, scanner.at):
        depth += (found[0] in BRACKETS) - (found[0] in BRACKETS.values())
        if depth < 0 or (depth == 0 and found[0].startswith(",")):
            scanner.at = found.start() if depth else found.end()
            return
    scanner.at = len(scanner.text)
