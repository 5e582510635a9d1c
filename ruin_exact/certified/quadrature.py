"""Gauss-Legendre quadrature with a proved error, for integrands that come with their own bound.

The integrand is evaluated only at real nodes. `bound(box)` must be at least |f| on a complex box
and must be infinite, or NaN, unless f is analytic there.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from flint import acb, arb, ctx

from ruin_exact.certified.context import working_precision
from ruin_exact.certified.limits import require_resources
from ruin_exact.certified.progress import track
from ruin_exact.certified.reals import ball, log2_estimate, plus_minus
from ruin_exact.errors import LimitError

Bound = Callable[[acb], arb]

_ELLIPSES = (Fraction(3, 2), 2, 3, 5, 10, 30, 200)
_MAX_PANELS = 5_000
_BOUND_BITS = 96


def gauss_error_bound(size: arb, ellipse: Fraction | int, nodes: int, half_width: arb) -> arb:
    """The n-point rule errs by at most (64/15) M w ρ^(2 - 2n) / (ρ² - 1).

    M bounds |f| in the Bernstein ellipse ρ of a panel of half-width w, and n ≥ 2. The Chebyshev
    coefficients are then at most 2M ρ^-k, and the rule errs only on even k ≥ 2n, by at most 32/15.
    """
    rho = ball(ellipse)
    return 64 * size * half_width * rho ** (2 - 2 * nodes) / (15 * (rho * rho - 1))


@lru_cache(maxsize=64)
def _rule(nodes: int, bits: int) -> list[tuple[arb, arb]]:
    """The positive nodes of an even rule, with their weights."""
    with working_precision(bits):
        return [arb.legendre_p_root(nodes, k, weight=True) for k in range(nodes // 2)]


def _plan_panel(bound: Bound, low: Fraction, high: Fraction, tolerance_bits: float) -> tuple[int, arb]:
    """The fewest nodes that meet the tolerance, and their error bound."""
    best = (10**9, arb("inf"))
    half = (high - low) / 2
    with working_precision(_BOUND_BITS + max(0, int(max(abs(low), abs(high)) / half).bit_length())):
        centre, width = ball(low + half), ball(half)
        for ellipse in _ELLIPSES:
            rho = ball(ellipse)
            across, up = width * (rho + 1 / rho) / 2, width * (rho - 1 / rho) / 2
            size = bound(acb(centre + plus_minus(across), plus_minus(up))).abs_upper()
            if not size.is_finite():
                break
            needed = (log2_estimate(size * width) + tolerance_bits + 3) / (2 * math.log2(ellipse)) + 1
            # Few different rules are used, so that their nodes are computed once.
            grain = 2 if needed < 16 else 8
            nodes = grain * math.ceil(max(needed, 2) / grain)
            if nodes < best[0]:
                best = nodes, gauss_error_bound(size, ellipse, nodes, width)
    return best


def integrate(
    function: Callable[[arb], arb],
    bound: Bound,
    breaks: Sequence[Fraction],
    tolerance_bits: float,
    cost: float = 100,
) -> arb:
    """The integral from the first break to the last, each panel within about 2^-tolerance_bits.

    `cost` is the number of operations of one evaluation, for refusing work early.
    """
    panels: list[tuple[Fraction, Fraction, int, arb]] = []
    pending = list(pairwise(breaks))
    most = max(16, min(ctx.prec, tolerance_bits) * 0.4)
    while pending:
        low, high = pending.pop()
        nodes, error = _plan_panel(bound, low, high, tolerance_bits)
        if nodes <= most:
            panels.append((low, high, nodes, error))
        else:
            pending += [(low, (low + high) / 2), ((low + high) / 2, high)]
        if len(panels) + len(pending) > _MAX_PANELS:
            raise LimitError(f"an integral needs more than {_MAX_PANELS:,} panels; use a smaller u or t")
    require_resources(operations=cost * sum(panel[2] for panel in panels))
    result = arb(0)
    for low, high, nodes, error in track(panels, "quadrature"):
        centre, width = ball((low + high) / 2), ball((high - low) / 2)
        for node, weight in _rule(nodes, ctx.prec):
            result += weight * width * (function(centre - width * node) + function(centre + width * node))
        result += plus_minus(error)
    return result
