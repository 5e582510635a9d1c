"""The compound Poisson model's ψ for ever under interest."""

from fractions import Fraction

from flint import arb

from ruin_exact.certified.context import working_precision
from ruin_exact.certified.driver import enclose
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.reals import estimate, rough
from ruin_exact.errors import LimitError, UnsupportedError
from ruin_exact.methods.delay_equation import DelayEquation
from ruin_exact.methods.reserve import Reserve
from ruin_exact.methods.rounded import rounded_both_ways
from ruin_exact.methods.segerdahl import Segerdahl
from ruin_exact.models.base import Kernel, Point, each
from ruin_exact.models.brackets import Effort, between, bracket

_BITS = 200
_SEARCH_CELLS = 200
_EFFORT = Effort(1, 3_000, 100_000)


def _require_premium(reserve: Reserve) -> None:
    if reserve.premium == 0:
        raise UnsupportedError("under interest these claims need a premium above 0")


def interest_kernels(reserve: Reserve) -> dict[str, Kernel]:
    def taylor(points: list[Point]) -> list[arb]:
        _require_premium(reserve)
        return DelayEquation(reserve).ruin_ever([u for (u,) in points])

    if reserve.exponential_rate is not None:
        return {"segerdahl": each(Segerdahl(reserve).ruin_ever)}
    return {"taylor": taylor} if reserve.claims._step is not None and not reserve.lattice.heavy else {}


def _swept(reserve: Reserve, reserves: list[Fraction], reach: Fraction) -> list[arb]:
    """ψ with a sweep that stops at `reach`, where what remains is only bounded."""
    if reserve.claims._largest == 0:
        return [arb(0)] * len(reserves)
    with working_precision(80):
        return DelayEquation(reserve).ruin_ever(reserves, reach)


def _far_enough(reserve: Reserve, u: Fraction) -> Fraction:
    """An amount beyond which the sweep would gain less than the rounding of the claims loses."""
    claims = reserve.claims
    deficit = rough((reserve.rate * claims._finite_moment(1) - reserve.premium) / reserve.interest)
    reach = max(u, 2 * deficit, Fraction(0)) + 4 * claims._typical
    for _ in range(40):
        step = reach / _SEARCH_CELLS
        upper = rounded_both_ways(claims, step, _SEARCH_CELLS, _BITS, whole_mean=True)[1]
        (value,) = _swept(reserve.with_claims(upper, worse=True), [u], reach)
        with working_precision(64):
            if estimate(value.rad() / value.mid()) < estimate(reach / claims._typical) / (
                4 * _EFFORT.usual_cells
            ):
                return reach
        reach *= Fraction(3, 2)
    raise LimitError(
        "the claims' tail is too heavy for a bracket under interest; cap them with .layer(limit=...)"
    )


def interest_bracket(
    reserve: Reserve, points: list[Point], digits: int | None, survival: bool
) -> list[Enclosure]:
    _require_premium(reserve)

    def bounds(some: list[Point], step: Fraction, cells: int, _: int) -> list[Enclosure]:
        laws = rounded_both_ways(reserve.claims, step, cells, _BITS, whole_mean=True)
        models = (reserve.with_claims(law, worse) for law, worse in zip(laws, (False, True), strict=True))
        ends = [_swept(model, [u for (u,) in some], cells * step) for model in models]
        lower, upper = (
            [enclose(value, "", probability=True) or Enclosure(0, 1) for value in end] for end in ends
        )
        return between([1 - x for x in upper], [1 - x for x in lower]) if survival else between(lower, upper)

    reach = _far_enough(reserve, max(u for (u,) in points))
    return bracket(bounds, points, lambda _: reach, digits, _EFFORT)
