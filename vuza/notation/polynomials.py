"""The grammar of polynomials in one variable.

sum     := ["-"] product { ("+" | "-") product | "+ ... +" product }
product := power { ["*" | "/"] power }
power   := atom [ "^" exponent ]
atom    := number | variable | "Φ" subscript [ "(" monomial ")" ] | bracket sum bracket
         | "\\frac" "{" sum "}" "{" sum "}" | "Poly(" sum ... ")" | "cyclotomic_poly(" number ... ")"
"""

import re
from collections import defaultdict

from vuza.algebra import polynomials
from vuza.algebra.polynomials import Polynomial
from vuza.algebra.rhythm import MAX_N
from vuza.errors import TooLargeError
from vuza.logger import caution
from vuza.notation.scanner import BRACKETS, MOST_DIGITS, TIMES, Scanner, Token
from vuza.notation.sets import continued

MOST_POWER = 64

_WRAPPERS = ("poly", "expand", "sympy.poly", "sp.poly")
_CYCLOTOMIC = ("cyclotomic", "cyclotomic_poly", "cyclotomic_polynomial", "cyclotomicpolynomial", "polcyclo")
_OPENING = re.compile(r"(?:[][(){}+*/^·-]|\s|[0-9]++(?!\s*+[0-9]|e[-+][0-9]))*+")
_FURTHER_ARGUMENTS = re.compile(r",[\w\s,=]*")


def is_polynomial(scanner: Scanner) -> bool:
    """Whether a variable or Φ comes before anything that only a list can have."""
    opening = _OPENING.match(scanner.text, scanner.at)
    assert opening
    token = scanner.peek(Token("", "", 0, opening.end()))
    closed = opening[0].rstrip().endswith(("}", "]"))
    if closed or "nil" in scanner.text or (token.text == "c" and scanner.peek(token).text == "("):
        return False
    return "^" in opening[0] or _starts_factor(scanner, token)


def exponents(scanner: Scanner) -> list[int]:
    """Read a polynomial whose coefficients are 0 and 1, and return its exponents."""
    start, terms = scanner.peek(), _Parser(scanner).sum()
    if set(terms.values()) <= {1}:
        return list(terms)
    if scanner.n:
        folded: Polynomial = defaultdict(int)
        for exponent, coefficient in terms.items():
            folded[exponent % scanner.n] += coefficient
        if set(folded.values()) <= {0, 1} and any(folded.values()):
            caution(f"the polynomial is reduced modulo x^{scanner.n} - 1")
            return list(polynomials.without_zeros(folded))
    exponent = min(exponent for exponent, coefficient in terms.items() if coefficient != 1)
    raise scanner.error(f"a coefficient is {terms[exponent]}, that of x^{exponent}; a rhythm has only 0 and 1", start)


def _starts_factor(scanner: Scanner, token: Token) -> bool:
    if token.kind == "word" and len(token.text) == 1:  # but not the I of I_3, the Z of Z_72, or a key
        return token.text != "i" and scanner.peek(token).text not in ("_", "=", ":")
    return token.text in ("φ", "÷", *_WRAPPERS, *_CYCLOTOMIC)


class _Parser:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner, self._variable = scanner, ""

    def sum(self) -> Polynomial:
        scanner, total = self._scanner, defaultdict[int, int](int)
        sign = -1 if scanner.accept("-") else 1
        latest: list[Polynomial] = []
        while True:
            term = self._left_out(latest, sign) if scanner.peek().kind == "dots" else self._product()
            latest = [*latest[-1:], term if sign > 0 else {}]
            for exponent, coefficient in term.items():
                total[exponent] += sign * coefficient
            if scanner.peek().text not in ("+", "-"):
                return polynomials.without_zeros(total)
            sign = -1 if scanner.take().text == "-" else 1

    def _left_out(self, before: list[Polynomial], sign: int) -> Polynomial:
        """The powers that the dots of 1 + x + ... + x^5 stand for, with the last."""
        scanner, dots = self._scanner, self._scanner.take()
        terms = [*before, self._product() if scanner.accept("+") else {}]
        if sign < 0 or [list(term.values()) for term in terms] != [[1]] * 3:
            raise scanner.error("dots need two powers before them and one after, as in 1 + x + ... + x^5", dots)
        first, second, last = map(min, terms)
        return dict.fromkeys(continued(scanner, [first, second], last, dots), 1)

    def _product(self) -> Polynomial:
        """Read a product or quotient. Divisors wait until the end, as only the whole quotient need be a polynomial."""
        scanner, result, divisors, divided = self._scanner, self._power(), [], False
        while True:
            token = scanner.peek()
            adjacent = token.text in BRACKETS and scanner.peek(token).text not in ("mod", "modulo", "in", "n")
            if scanner.accept("/"):
                divisors.append((self._power(), token))
            elif scanner.accept(*TIMES):
                result = self._times(result, self._power(), token)
            elif adjacent or _starts_factor(scanner, token):
                if divided:
                    raise scanner.error("this factor could be above or below the '/'; add brackets", token)
                result = self._times(result, self._power(), token)
            else:
                break
            divided = token.text == "/"
        for divisor, token in divisors:
            result = self._over(result, divisor, token)
        return result

    def _power(self) -> Polynomial:
        scanner, base = self._scanner, self._atom()
        token = scanner.peek()
        if not scanner.accept("^", "**"):
            return base
        exponent = scanner.subscript()
        if list(base.values()) == [1]:
            return self._bounded({min(base) * exponent: 1}, token)
        if not 0 <= exponent <= MOST_POWER:
            raise scanner.error(f"the power of a sum or a number must be from 0 to {MOST_POWER}", token, TooLargeError)
        result = {0: 1}
        for _ in range(exponent):
            result = self._times(result, base, token)
        return result

    def _atom(self) -> Polynomial:
        scanner = self._scanner
        token = scanner.peek()
        if token.kind == "number":
            return polynomials.without_zeros({0: scanner.integer()})
        if token.text in BRACKETS:
            return self._bracketed()
        if not _starts_factor(scanner, token):
            raise scanner.unexpected()
        scanner.take()
        if token.text == "÷":
            return self._over(self._bracketed(), self._bracketed(), token)
        if token.text == "φ":
            return self._at_argument(self._cyclotomic(scanner.subscript(), token))
        if len(token.text) == 1:
            return self._monomial(token)
        with scanner.brackets():
            result = self.sum() if token.text in _WRAPPERS else self._cyclotomic(scanner.integer(), token)
            if (further := scanner.match(_FURTHER_ARGUMENTS)) and "modulus" in further[0]:
                raise scanner.error("the coefficients must be whole numbers, with no modulus", token)
        return result

    def _monomial(self, token: Token) -> Polynomial:
        """Read a power of the variable. Text copied from a PDF loses its raised type, and has x8 for x^8."""
        self._variable = self._variable or token.text
        if token.text != self._variable:
            raise self._scanner.error(f"{token} is a second variable besides {self._variable!r}", token)
        following = self._scanner.peek()
        if following.kind != "number" or following.start != token.end:
            return {1: 1}
        if "+" not in self._scanner.text:
            raise self._scanner.error("this could be a grid or a power: write 'grid:' before it, or ^ here", following)
        return {self._scanner.integer(): 1}

    def _bracketed(self) -> Polynomial:
        with self._scanner.brackets():
            return self.sum()

    def _cyclotomic(self, d: int, token: Token) -> Polynomial:
        if not 1 <= d <= MAX_N:
            raise self._scanner.error(f"the index of Φ must be from 1 to {MAX_N:,}", token, TooLargeError)
        self._scanner.spend(d, token)
        return polynomials.cyclotomic(d)

    def _at_argument(self, factor: Polynomial) -> Polynomial:
        """Whether the argument of Φ comes next.

        A bracket after Φ that holds x^k or -x^k is its argument. Any other is the next factor.
        """
        scanner = self._scanner
        token = scanner.peek()
        if token.text != "(" or scanner.peek(token).text in ("mod", "modulo", "in", "n"):
            return factor
        argument = self._bracketed()
        if len(argument) != 1:
            if scanner.peek().text in ("^", "**"):
                raise scanner.error("this power could apply to Φ too; write * before the bracket", token)
            return self._times(factor, argument, token)
        ((k, sign),) = argument.items()
        if k == 0 or abs(sign) != 1:
            raise scanner.error("the argument of Φ must be a power of the variable", token)
        return self._bounded({k * exponent: c * sign ** (exponent % 2) for exponent, c in factor.items()}, token)

    def _times(self, first: Polynomial, second: Polynomial, token: Token) -> Polynomial:
        self._scanner.spend(len(first) * len(second), token)
        return self._bounded(polynomials.product(first, second), token)

    def _over(self, dividend: Polynomial, divisor: Polynomial, token: Token) -> Polynomial:
        def step(coefficient: int) -> None:
            self._scanner.spend(len(divisor), token)
            self._bounded({0: coefficient}, token)

        if not divisor:
            raise self._scanner.error("this divides by 0", token)
        self._scanner.spend(len(dividend), token)
        if dividend and len(divisor) > 1 and max(dividend) - min(dividend) > 2 * MAX_N:
            raise self._scanner.error(f"the degree to divide is above the limit of {2 * MAX_N:,}", token, TooLargeError)
        if (result := polynomials.quotient(dividend, divisor, step)) is None:
            raise self._scanner.error("this division leaves a remainder", token)
        return result

    def _bounded(self, terms: Polynomial, token: Token) -> Polynomial:
        if max(map(abs, [0, *terms, *terms.values()])) >= 10 ** (MOST_DIGITS + 2):
            cause = f"an exponent or a coefficient grows beyond the limit of {MOST_DIGITS + 2} digits"
            raise self._scanner.error(cause, token, TooLargeError)
        return terms
