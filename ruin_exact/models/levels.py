"""Comparing a computed probability with a level, and finding where it gets there."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ruin_exact.certified.driver import rational_ends
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.limits import read_digit_count
from ruin_exact.certified.reals import Real
from ruin_exact.certified.roots import as_far_as_possible, first_at_most
from ruin_exact.errors import PrecisionError

_COMPARISON_DIGITS = (1, 2, 3, 6, 30, 300)
# What a root aims for by default where its function is only a bracket.
_BRACKET_DIGITS = 3
_SEARCH_POINTS = 200


def at_most(value: Callable[[int], Enclosure], level: Real) -> bool:
    """Whether a quantity is at most the level. `value(digits)` computes it."""
    for digits in _COMPARISON_DIGITS:
        ends, (found, exhausted) = rational_ends(level, digits), as_far_as_possible(partial(value, digits))
        if found.upper <= ends[0] or found.lower > ends[-1]:
            return found.upper <= ends[0]
        if exhausted:
            break
    raise PrecisionError("a probability cannot be told from the level; move the level slightly")


def first_whole(table: Callable[[list[int], int, bool], list[Enclosure]], level: Real, guess: int) -> int:
    """The least k ≥ 0 at which a falling step function is at most the level.

    `table(ks, digits, tie)` gives its values; with `tie` it should give fractions if it can.
    """
    ends = rational_ends(level, None)

    def holds(k: int, value: Enclosure | None = None) -> bool:
        if value is not None and (value.upper <= ends[0] or value.lower > ends[-1]):
            return value.upper <= ends[0]
        return at_most(lambda digits: table([k], digits, digits >= 30)[0], level)

    low, high = -1, max(guess, 1)
    while not holds(high):
        low, high = high, high + high // 2 + 1
    while high - low > 1:
        cells = list(range(low + 1, high, (high - low) // _SEARCH_POINTS + 1))
        values: Sequence[Enclosure | None]
        try:
            values = table(cells, 8, False)
        except PrecisionError:
            cells, values = [(low + high) // 2], [None]  # inexact parameters may still decide single points
        for k, value in zip(cells, values, strict=True):
            if holds(k, value):
                high = k
                break
            low = k
    return high


def root_at(
    function: Callable[[Fraction, int | None], Enclosure],
    level: Real,
    guess: Fraction,
    digits: int | None,
    sharp: bool,
) -> Enclosure:
    """Where a falling function reaches the level. Without `sharp` it is a bracket, whose digits are dear."""

    def evaluate(x: Fraction, count: int) -> Enclosure:
        if sharp or digits is not None:
            return function(x, count)
        # The usual bracket is all that the search gets.
        raise PrecisionError("only a lattice bracket exists", function(x, None))

    goal = _BRACKET_DIGITS if digits is None and not sharp else read_digit_count(digits)
    try:
        root = first_at_most(evaluate, Enclosure(*rational_ends(level, goal)), guess, goal, 6 if sharp else 0)
    except PrecisionError as error:
        if sharp or digits is not None or error.best is None:
            raise
        root = error.best
    return root if sharp else Enclosure(root, method="bracket")
