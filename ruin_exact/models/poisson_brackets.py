"""Brackets of the compound Poisson ψ for any claim law."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ruin_exact.certified.driver import rational_ends
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.laws.base import Law
from ruin_exact.methods.reserve import Reserve
from ruin_exact.methods.rounded import rounded_both_ways
from ruin_exact.methods.stop_loss_order import RATE_FACTOR, stop_loss_bracket
from ruin_exact.models.brackets import Effort, Point, between, bracket

# ψ, or φ, of a reserve with lattice claims: (reserve, points, digits).
Solver = Callable[[Reserve, list[Point], int], list[Enclosure]]
Sandwich = Callable[[Law, Fraction, int, int], tuple[Law, Law]]

_SPARE_BITS = 60
_MOST_BITS = 8_000


def sandwiched(
    reserve: Reserve,
    sandwich: Sandwich,
    solve: Solver,
    falling: bool,
    points: list[Point],
    step: Fraction,
    cells: int,
    digits: int,
) -> list[Enclosure]:
    """A quantity that rises with the claims, or falls if `falling`, between its values on two lattice laws."""
    bits = 2 * _SPARE_BITS
    while True:
        ends = [
            solve(reserve.with_claims(law), points, digits)
            for law in sandwich(reserve.claims, step, cells, bits)
        ]
        values = between(*(ends[::-1] if falling else ends))
        # The laws' probabilities are rounded to `bits` bits, which must be small beside the values.
        if bits > _MOST_BITS or all(
            value.upper * 2 ** (bits - _SPARE_BITS) > 1 or not value.upper for value in values
        ):
            return values
        bits *= 2


def ruin_bracket(
    reserve: Reserve, solve: Solver, points: list[Point], digits: int | None, survival: bool
) -> list[Enclosure]:
    claims = reserve.claims
    smallest = claims._typical / 1000
    if len(points[0]) == 1:
        doubled = replace(reserve, rate=RATE_FACTOR * reserve.rate)
        bounds = partial(sandwiched, doubled, stop_loss_bracket, solve, survival)
        return bracket(
            bounds, points, lambda p: p[0] or smallest, digits, Effort(2, 20_000, 1_000_000, claims._largest)
        )
    premium = rational_ends(reserve.premium, None)[-1]
    bounds = partial(sandwiched, reserve, rounded_both_ways, solve, survival)
    effort = Effort(1, 10_000, 150_000, claims._largest)
    return bracket(bounds, points, lambda p: p[0] + premium * p[1] or smallest, digits, effort)
