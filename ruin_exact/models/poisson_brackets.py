"""Brackets of the compound Poisson ψ for any claim law."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ruin_exact.certified.decimals import round_significant
from ruin_exact.certified.driver import rational_ends
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.limits import patience
from ruin_exact.certified.reals import Real
from ruin_exact.errors import LimitError, PrecisionError, derived
from ruin_exact.laws.base import ZERO, Law
from ruin_exact.methods.reserve import Reserve
from ruin_exact.methods.rounded import rounded_both_ways
from ruin_exact.methods.stop_loss_order import RATE_FACTOR, stop_loss_bracket
from ruin_exact.models.brackets import Bounds, Effort, Point, between, bracket

# ψ, or φ, of a reserve with lattice claims: (reserve, points, digits).
Solver = Callable[[Reserve, list[Point], int], list[Enclosure]]
Sandwich = Callable[[Law, Fraction, int, int], tuple[Law, Law]]

_SPARE_BITS = 60
_MOST_BITS = 3_000
_LEAST_SECONDS, _CELLS_A_SECOND = 4, 120
_PILOT_CELLS = 1_500
_NOT_FOUND = 10**12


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
    bits, values = 2 * _SPARE_BITS, list[Enclosure]()
    while True:
        below, above = sandwich(reserve.claims, step, cells, bits)
        # Far in the tail a few cells can need very many bits, and a wide bracket is better than a long wait.
        with derived(), patience(max(_LEAST_SECONDS, cells / _CELLS_A_SECOND)):
            try:
                worse = solve(reserve.with_claims(above, worse=True), points, digits)
            except LimitError:
                if values:
                    return values
                raise
            try:
                better = solve(reserve.with_claims(below, worse=False), points, digits)
            except PrecisionError:
                better = [Enclosure(int(falling))] * len(points)
        values = between(worse, better) if falling else between(better, worse)
        # The laws' probabilities are rounded to `bits` bits, which must be small beside the values.
        if bits > _MOST_BITS or all(
            value.upper * 2 ** (bits - _SPARE_BITS) > 1 or not value.upper for value in values
        ):
            return values
        bits *= 2


def _plan(reserve: Reserve, solve: Solver, finite: bool, survival: bool) -> tuple[Bounds, Effort]:
    anchor = reserve.claims._largest
    if finite and reserve.premium != 0:
        return partial(sandwiched, reserve, rounded_both_ways, solve, survival), Effort(
            1, 10_000, 150_000, anchor
        )
    if finite:
        return partial(sandwiched, reserve, rounded_both_ways, solve, survival), Effort(
            1, 40_000, 1_000_000, anchor
        )
    doubled = replace(reserve, rate=RATE_FACTOR * reserve.rate)
    return partial(sandwiched, doubled, stop_loss_bracket, solve, survival), Effort(
        2, 20_000, 1_000_000, anchor
    )


def _span(reserve: Reserve, point: Point) -> Fraction:
    """The largest claim that need not ruin."""
    income = rational_ends(reserve.premium, None)[-1] * sum(point[1:])
    return point[0] + income or reserve.claims._typical / 1000


def ruin_bracket(
    reserve: Reserve, solve: Solver, points: list[Point], digits: int | None, survival: bool
) -> list[Enclosure]:
    bounds, effort = _plan(reserve, solve, len(points[0]) == 2, survival)
    return bracket(bounds, points, partial(_span, reserve), digits, effort)


def _if_found(top: Fraction, capital: Enclosure) -> Enclosure | None:
    """An upper end beyond the table's last reserve is no bound."""
    return capital if capital.upper <= top else None


def capital_bracket(
    reserve: Reserve, solve: Solver, risk: Real, t: Fraction | None, guess: Fraction, digits: int | None
) -> Enclosure:
    """The least u with ψ ≤ risk, read off one table of brackets over the lattice."""
    bounds, effort = _plan(reserve, solve, t is not None, survival=False)
    ends, horizon = rational_ends(risk, None), () if t is None else (t,)

    def scan(points: list[Point], step: Fraction, cells: int, count: int) -> list[Enclosure]:
        top, low, high = points[0][0], ZERO, points[0][0] * _NOT_FOUND
        grid = [k * step for k in range(top // step + 1)]
        for u, value in zip(grid, bounds([(u, *horizon) for u in grid], step, cells, count), strict=True):
            low = u if value.lower > ends[-1] else low
            high = min(high, u) if value.upper <= ends[0] else high
        return [Enclosure(low, high, method="bracket")]

    def pilot(top: Fraction) -> Enclosure:
        step = _span(reserve, (top, *horizon)) / _PILOT_CELLS
        return bounds([(top, *horizon)], step, _PILOT_CELLS, 4)[0]

    top = round_significant(guess, 2, "up").value
    for _ in range(40):
        # The middle of a rough bracket is a fair guess, and the margin covers its error.
        if (value := pilot(top)).lower * value.upper <= ends[0] ** 2 / 2 and value.upper <= 30 * ends[0]:
            break
        top *= 2 if top < guess * 10**4 else 10
    for _ in range(3):
        with derived(partial(_if_found, top)):
            (found,) = bracket(
                scan, [(top, *horizon)], partial(_span, reserve), digits, replace(effort, order=1)
            )
        if _if_found(top, found) is not None:
            return found
        top *= 2
    raise PrecisionError(
        "the lattice bracket is too wide to bound the capital; discretize the claims with --step"
    )
