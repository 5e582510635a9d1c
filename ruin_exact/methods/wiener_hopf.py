"""Phase-type claims and waits, for ever, by the roots of Lundberg's equation. Nothing is truncated.

With B = P/Q the claims' Laplace transform and A the waits', B(s) A(-cs) = 1 has as many roots -R_i in
the left half plane as Q has, and the largest loss M has E e^(-sM) = Π R_i / (s + R_i) × Q(s) / Q(0).
"""

import math
from fractions import Fraction

from flint import acb, acb_poly, fmpq_poly

from ruin_exact.certified.reals import to_fmpq
from ruin_exact.certified.residues import ExponentialSum, poles

# A numerator and a denominator.
Ratio = tuple[fmpq_poly, fmpq_poly]


def ruin_function(claims_tail: Ratio, waits_tail: Ratio, premium: Fraction) -> ExponentialSum:
    """ψ, from the Laplace transforms of the two tails, for a positive loading."""
    s, scaled = fmpq_poly([0, 1]), fmpq_poly([0, -to_fmpq(premium)])
    (claims_top, claims_bottom), (waits_top, waits_bottom) = (
        (d - s * n, d) for n, d in (claims_tail, waits_tail)
    )
    # The root at 0 is divided out exactly, so that a tiny loading leaves no cluster there.
    equation = (claims_top * waits_top(scaled) - claims_bottom * waits_bottom(scaled)) // s
    left = [(root, order) for root, order in poles(equation) if root.real < 0]
    factor = math.prod(((-root) ** order for root, order in left), start=acb(1))
    if sum(order for _, order in left) != claims_bottom.degree():
        left, factor = [(acb(-1), 1)], acb("nan")  # a root's side is not proved at this precision
    return ExponentialSum(acb_poly(claims_bottom / claims_bottom[0]) * -factor, left, [(acb(0), 1)])
