"""The pseudo-density f̃_t of S_t, and the Picard-Lefèvre formulas built on it.

Lefèvre and Loisel (2008), (3.8), (3.16), (3.27), (3.28) and (3.30), as docs/errata.md corrects them,
for a premium rate c. At negative times the terms cancel by about e^(2λ|t|), which costs precision only.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx

from ruin_exact.certified.context import extra_precision
from ruin_exact.certified.quadrature import integrate
from ruin_exact.certified.reals import Real, ball, bounds, estimate
from ruin_exact.errors import UnsupportedError
from ruin_exact.methods.reserve import Reserve
from ruin_exact.methods.total_claims import CDF, DENSITY, SHORTFALL, TotalClaims, is_smooth

# A formula in y, given how to evaluate the law of S and how to invert. Its bound is the same formula
# with sizes, so it may only add and multiply these and positive constants.
Formula = Callable[[Any, Callable[[int, Any, Any], arb], Callable[[Any], arb]], arb]


def _guard(reserve: Reserve, past: Real) -> float:
    return 3 * estimate(reserve.active_rate * past) + 24


def density(reserve: Reserve, t: Real, x: Real) -> arb:
    if not is_smooth(reserve):
        raise UnsupportedError(
            "pseudo-densities need gamma or phase-type claims; lattice claims have pseudo_mass"
        )
    earliest, latest = bounds(t)
    past = max(-earliest, Fraction(0))
    with extra_precision(_guard(reserve, past)):
        return TotalClaims(reserve, bounds(x)[1], latest, ctx.prec, past).value(DENSITY, ball(t), ball(x))


def _law(reserve: Reserve, u: Fraction, t: Fraction, bits: float) -> TotalClaims:
    if reserve.phases is None or reserve.premium == 0:
        raise UnsupportedError(
            "this formula needs phase-type claims, such as exponential or Erlang, and a premium"
        )
    past = bounds(u / reserve.premium)[1]
    return TotalClaims(
        reserve, bounds(u + reserve.premium * t)[1], t + past, bits + _guard(reserve, past), past
    )


def _integral(
    claims: TotalClaims, formula: Formula, end: Fraction, bits: float, kinds: tuple[int, ...]
) -> arb:
    """∫_0^end of a formula that evaluates these kinds."""

    def size(box: acb) -> arb:
        return formula(box, claims.size, lambda z: 1 / z.abs_lower())

    cost = sum(map(claims.cost, kinds))
    return (
        integrate(lambda y: formula(y, claims.value, lambda z: 1 / z), size, [Fraction(0), end], bits, cost)
        if end
        else arb(0)
    )


def survival_ever(reserve: Reserve, u: Fraction) -> arb:
    """(3.30): φ(u) = (1 - ρ) (e^(λu/c) + ∫_0^u f̃_((y-u)/c)(y) dy)."""
    bits = ctx.prec + reserve.depth(u)
    if u == 0:
        return ball(1 - reserve.load)
    with extra_precision(bits - ctx.prec + _guard(reserve, u / reserve.premium)):
        claims, c, start = _law(reserve, u, Fraction(0), bits), ball(reserve.premium), ball(u)
        integral = _integral(claims, lambda y, law, _: law(DENSITY, (y - start) / c, y), u, bits, (DENSITY,))
        return ball(1 - reserve.load) * (ball(reserve.effective_rate * u / reserve.premium).exp() + integral)


def survival_by(reserve: Reserve, u: Fraction, t: Fraction) -> arb:
    """(3.28): φ(u, t) = P(S_t ≤ u) + e^(λu/c) Z(0) + ∫_0^u f̃_((y-u)/c)(y) Z(y) dy.

    With x = u + ct - y, Z(y) = E[1 - S/x; u - y < S ≤ x] for the total claims S at time x / c.
    """
    bits = ctx.prec + reserve.depth(u, t)
    with extra_precision(bits - ctx.prec + _guard(reserve, u / reserve.premium)):
        claims, c, start = _law(reserve, u, t, bits), ball(reserve.premium), ball(u)
        income = c * ball(t)

        def weight(y: Any, law: Callable[[int, Any, Any], arb], invert: Callable[[Any], arb]) -> arb:
            x, sign = start + income - y, -1 if isinstance(y, arb) else 1
            below = law(SHORTFALL, x / c, start - y) + income * law(CDF, x / c, start - y)
            return (law(SHORTFALL, x / c, x) + sign * below) * invert(x)

        def formula(y: Any, law: Callable[[int, Any, Any], arb], invert: Callable[[Any], arb]) -> arb:
            return law(DENSITY, (y - start) / c, y) * weight(y, law, invert)

        atom = ball(reserve.effective_rate * u / reserve.premium).exp() * weight(
            arb(0), claims.value, lambda z: 1 / z
        )
        integral = _integral(claims, formula, u, bits, (DENSITY, CDF, SHORTFALL, SHORTFALL))
        return claims.value(CDF, ball(t), start) + atom + integral


def non_crossing_seal(reserve: Reserve, u: Fraction, x: Fraction, t: Fraction) -> arb:
    """(3.8), for u < x < u + ct, as an integral over the amount y that premiums have earned at the last crossing."""
    claims, c, start, end = _law(reserve, u, t, ctx.prec), ball(reserve.premium), ball(u), ball(x)
    income = c * ball(t)

    def formula(y: Any, law: Callable[[int, Any, Any], arb], invert: Callable[[Any], arb]) -> arb:
        return (
            law(DENSITY, (income - y) / c, end - start - y)
            * law(DENSITY, y / c, start + y)
            * invert(income - y)
        )

    gap = start + income - end
    quiet = (-ball(reserve.effective_rate) * gap / c).exp() * claims.value(DENSITY, (end - start) / c, end)
    return (
        claims.value(DENSITY, ball(t), end)
        - quiet
        - gap * _integral(claims, formula, x - u, ctx.prec, (DENSITY,) * 2)
    )


def non_crossing_picard_lefevre(reserve: Reserve, u: Fraction, x: Fraction, t: Fraction) -> arb:
    """(3.27), for u < x < u + ct."""
    bits = ctx.prec
    with extra_precision(_guard(reserve, u / reserve.premium)):
        claims, c, start, end = _law(reserve, u, t, bits), ball(reserve.premium), ball(u), ball(x)
        top = start + c * ball(t)

        def formula(y: Any, law: Callable[[int, Any, Any], arb], invert: Callable[[Any], arb]) -> arb:
            return law(DENSITY, (top - y) / c, end - y) * law(DENSITY, (y - start) / c, y) * invert(top - y)

        atom = (
            ball(reserve.effective_rate * u / reserve.premium).exp()
            * claims.value(DENSITY, top / c, end)
            / top
        )
        return (top - end) * (atom + _integral(claims, formula, u, bits, (DENSITY,) * 2))
