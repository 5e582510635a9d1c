"""Special functions in textbook argument order, and tails of the Poisson law."""

import math
from collections.abc import Callable
from typing import TypeVar

from flint import acb, arb, ctx

from ruin_exact.certified.context import extra_precision
from ruin_exact.certified.limits import require_resources
from ruin_exact.certified.reals import estimate

Ball = TypeVar("Ball", arb, acb)

INFINITY = arb("inf")
_DOUBLINGS = 6


def refined(evaluate: Callable[[], Ball]) -> Ball:
    """`evaluate()` at rising precision, for functions that lose bits in the middle of their range."""
    goal, value = ctx.prec - 16, evaluate()
    for doubling in range(_DOUBLINGS):
        if value.is_finite() and value.rel_accuracy_bits() >= goal:
            break
        before = value.rel_accuracy_bits() if value.is_finite() else 0
        with extra_precision(ctx.prec << doubling):
            value = evaluate()
        if before > 0 and value.rel_accuracy_bits() <= before + 1:
            break  # a parameter's own radius is the limit
    return value


def up_to(bound: arb) -> arb:
    """A ball that holds [0, bound]: how a dropped positive part is added to a value."""
    half = bound.abs_upper() / 2
    return arb(half.upper(), half.upper()) if bound.is_finite() else arb("nan")


def poisson_term(order: arb, mean: arb) -> arb:
    """mean^order e^-mean / Γ(order + 1), for mean > 0."""
    return (order * mean.log() - mean - (order + 1).lgamma()).exp()


def poisson_masses(mean: arb, count: int) -> list[arb]:
    """e^-mean mean^k / k! for k < count. The mean may be negative."""
    masses = [(-mean).exp()]
    for k in range(1, count):
        masses.append(masses[-1] * mean / k)
    return masses


def poisson_tail_bound(mean: arb, count: int | arb) -> arb:
    """P(N ≥ n) ≤ e^(n - m) (m / n)^n for a Poisson N of mean m ≤ n (Chernoff).

    For real n the same expression bounds P(Gamma(n, 1) ≤ m).
    """
    top = mean.abs_upper()
    if not top < count:
        return arb(1)
    return arb(0) if top.is_zero() else (count - top + count * (top / count).log()).exp()


def poisson_cutoff(mean: float, bits: float) -> int:
    """About the least n at which `poisson_tail_bound` is below 2^-bits."""
    nats, mean = bits * math.log(2), max(mean, 1e-300)
    count = mean + math.sqrt(2 * mean * nats) + nats
    for _ in range(8 if mean < 1e14 else 0):
        slope = math.log(count / mean)
        count -= (count * slope - count + mean - nats) / slope
    return math.ceil(count) + 1


def gamma_cdf(shape: arb, x: arb) -> arb:
    """The regularised lower incomplete gamma function P(shape, x), for x > 0."""
    size, reach = estimate(shape), estimate(x)
    if reach > poisson_cutoff(size, 1.5 * ctx.prec):
        return 1 - x.gamma_upper(shape, regularized=1)
    # FLINT's own choice of method returns NaN for large inexact shapes; this series is positive.
    terms = max(poisson_cutoff(reach, ctx.prec + 16) - int(size), 0) + 8
    if size > reach:
        terms = min(poisson_cutoff(reach, ctx.prec + 16) - int(reach), _geometric_terms(reach / (size + 1)))
    require_resources(operations=terms)
    return poisson_term(shape, x) * acb(x).hypgeom([1], [shape + 1], n=terms).real


def _geometric_terms(ratio: float) -> int:
    return 8 + int(ctx.prec / max(-math.log2(max(ratio, 1e-300)), 1e-150))


def gamma_tail(shape: arb, x: arb) -> arb:
    """Q(shape, x) = 1 - P(shape, x), for x > 0. Call it through `refined`."""
    if estimate(x) > poisson_cutoff(estimate(shape), ctx.prec / 2):
        return x.gamma_upper(shape, regularized=1)
    return 1 - gamma_cdf(shape, x)


def normal_tail(x: arb) -> arb:
    return (x / arb(2).sqrt()).erfc() / 2


def scaled_exponential_integral(order: arb, z: acb) -> acb:
    """e^z E_order(z) = ∫_0^∞ e^(-zx) (1 + x)^-order dx, continued off the negative axis."""
    return z.hypgeom_u(1, 2 - order)
