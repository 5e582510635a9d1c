"""Comparing a computed probability with a level, and finding where it gets there."""

from collections.abc import Callable
from fractions import Fraction

from ruin_exact.certified.driver import rational_ends
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.limits import read_digit_count
from ruin_exact.certified.reals import Real
from ruin_exact.certified.roots import Function, first_at_most
from ruin_exact.errors import PrecisionError

_COMPARISON_DIGITS = (1, 2, 3, 6, 30, 300)
# What a root aims for by default where its function is only a bracket.
_BRACKET_DIGITS = 2


def at_most(value: Callable[[int], Enclosure], level: Real) -> bool:
    """Whether a quantity is at most the level. `value(digits)` computes it."""
    for digits in _COMPARISON_DIGITS:
        ends, exhausted = rational_ends(level, digits), False
        try:
            found = value(digits)
        except PrecisionError as error:
            if error.best is None:
                raise
            found, exhausted = error.best, True
        if found.upper <= ends[0] or found.lower > ends[-1]:
            return found.upper <= ends[0]
        if exhausted:
            break
    raise PrecisionError("a probability cannot be told from the level; move the level slightly")


def root_at(function: Function, level: Real, guess: Fraction, digits: int | None, sharp: bool) -> Enclosure:
    """Where a falling function reaches the level. Without `sharp` it is a bracket, whose digits are dear."""
    count = _BRACKET_DIGITS if digits is None and not sharp else read_digit_count(digits)
    try:
        return first_at_most(
            function, Enclosure(*rational_ends(level, count)), guess, count, 6 if sharp else 0
        )
    except PrecisionError as error:
        if digits is None and error.best is not None and error.best.method == "root":
            return error.best
        raise
