"""Special functions in textbook argument order, and tails of the Poisson law."""

import math
from collections.abc import Callable
from typing import TypeVar

from flint import acb, arb, ctx

from ruin_exact.certified.context import extra_precision
from ruin_exact.certified.limits import require_resources
from ruin_exact.certified.reals import estimate, log2_estimate

Ball = TypeVar("Ball", arb, acb)

INFINITY = arb("inf")
_DOUBLINGS = 6


def refined(evaluate: Callable[[], Ball], slack: int = 16) -> Ball:
    """`evaluate()` at rising precision, for functions that lose bits in the middle of their range."""
    goal, value = ctx.prec - slack, evaluate()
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


def ratio_tail_bound(term: arb, ratio: arb) -> arb:
    """If each later term is at most `ratio` < 1 times the one before, they sum to ≤ term × ratio / (1 - ratio)."""
    return term * ratio / (1 - ratio) if ratio < 1 else INFINITY


def _terms_needed(larger: arb, smaller: arb) -> int:
    """Terms of a series whose ratio starts at smaller / larger and falls by about 1 / larger at each step."""
    nats, size = (ctx.prec + 20) * math.log(2), estimate(larger)
    rate = max(estimate((larger / smaller).log()), 1e-100)
    count = int(min(nats / rate, math.sqrt(2 * nats * size) + nats)) + 2
    require_resources(operations=6 * count)
    return count


def lower_gamma_series(shape: arb, x: arb, terms: int) -> arb:
    """P(α, x) = x^α e^-x / Γ(α + 1) × Σ_k x^k / ((α + 1) ... (α + k))."""
    term = result = arb(1)
    for k in range(1, terms):
        term *= x / (shape + k)
        result += term
    return poisson_term(shape, x) * (result + up_to(ratio_tail_bound(term, x / (shape + terms))))


def upper_gamma_series(shape: arb, x: arb, terms: int) -> arb:
    """Q(α, x) by parts, for terms < α < x. The rest has Γ(s, x) ≤ x^(s-1) e^-x / (1 - (α - 1) / x) for s ≤ α."""
    term = result = arb(1)
    for k in range(1, terms):
        term *= (shape - k) / x
        result += term
    return poisson_term(shape - 1, x) * (result + up_to(ratio_tail_bound(term, (shape - 1) / x)))


def _small_side(shape: arb, x: arb) -> tuple[arb, bool]:
    """Q(shape, x) and True, or P(shape, x) and False. FLINT's own choice fails for large inexact shapes."""
    size, reach = estimate(shape), estimate(x)
    with extra_precision(log2_estimate(shape + x) + 8):
        if size > 8 * ctx.prec and x > shape:
            return upper_gamma_series(shape, x, _terms_needed(x, shape - 1)), True
        if size > 8 * ctx.prec:
            return lower_gamma_series(shape, x, _terms_needed(shape + 1, x)), False
        if reach > poisson_cutoff(size, ctx.prec):
            return x.gamma_upper(shape, regularized=1), True
        terms = poisson_cutoff(reach, ctx.prec + 16) - int(min(reach, size)) + 8
        return lower_gamma_series(shape, x, terms), False


def gamma_cdf(shape: arb, x: arb) -> arb:
    """The regularised lower incomplete gamma function P(shape, x), for x > 0."""
    value, upper = _small_side(shape, x)
    return 1 - value if upper else value


def gamma_tail(shape: arb, x: arb) -> arb:
    """Q(shape, x) = 1 - P(shape, x), for x > 0. Call it through `refined`."""
    value, upper = _small_side(shape, x)
    return value if upper else 1 - value


def normal_tail(x: arb) -> arb:
    return (x / arb(2).sqrt()).erfc() / 2


def scaled_exponential_integral(order: arb, z: acb) -> acb:
    """e^z E_order(z) = ∫_0^∞ e^(-zx) (1 + x)^-order dx, continued off the negative axis."""
    return z.hypgeom_u(1, 2 - order)
