"""A stack of whole numbers of any size, for a kernel.

A number is its digits in base 2^32, least first, and then how many they are. Zero has none. So the stack
[5, 1, 0, 7, 2] holds 5 below 7 * 2^32. `top` is the length in use, and each helper returns the new one.
"""

from vuza.jit import helper
from vuza.jit.words import ZERO, Words, i64, u64

_DIGIT, _BITS = u64(2**32 - 1), u64(32)


def value_on_top(stack: Words, top: int) -> int:
    digits = stack[top - 1 - int(stack[top - 1]) : top - 1]
    return int.from_bytes(digits.astype("<u4").tobytes(), "little")


@helper
def push(stack: Words, top: int, value: int) -> int:
    """Push a number below 2^32."""
    stack[top] = value
    return _close(stack, top, 1)


@helper
def is_zero(stack: Words, top: int) -> bool:
    return stack[top - 1] == ZERO


@helper(inline=False)
def add_top(stack: Words, top: int) -> int:
    """Replace the two top numbers by their sum."""
    upper = top - 1 - i64(stack[top - 1])
    lower = upper - 1 - i64(stack[upper - 1])
    length, carry = max(top - upper, upper - lower), ZERO
    for i in range(length):
        carry += stack[lower + i] if lower + i < upper - 1 else ZERO
        carry += stack[upper + i] if upper + i < top - 1 else ZERO
        stack[lower + i] = carry & _DIGIT
        carry >>= _BITS
    return _close(stack, lower, length)


@helper(inline=False)
def multiply_top(stack: Words, top: int) -> int:
    """Replace the two top numbers by their product. The room above them is used."""
    upper = top - 1 - i64(stack[top - 1])
    lower = upper - 1 - i64(stack[upper - 1])
    width, length = upper - 1 - lower, top - 2 - lower
    for i in range(length):
        stack[top + i] = ZERO
    for i in range(top - 1 - upper):
        carry = ZERO
        for j in range(width):
            carry += stack[top + i + j] + stack[upper + i] * stack[lower + j]
            stack[top + i + j] = carry & _DIGIT
            carry >>= _BITS
        stack[top + i + width] = carry
    for i in range(length):
        stack[lower + i] = stack[top + i]
    return _close(stack, lower, length)


@helper
def _close(stack: Words, start: int, length: int) -> int:
    """Drop the leading zeros of the digits at `start`, and write their number after them."""
    while length and stack[start + length - 1] == ZERO:
        length -= 1
    stack[start + length] = length
    return start + length + 1
