"""The claim laws for which the binomial model's Cramér-Lundberg approximation is exact."""

from fractions import Fraction

from ruin_exact.certified.inputs import Number, probability
from ruin_exact.certified.limits import require_points
from ruin_exact.certified.reals import Real, sign
from ruin_exact.errors import InputError, PrecisionError
from ruin_exact.laws.base import ONE, ZERO, Law
from ruin_exact.laws.counting import Geometric
from ruin_exact.laws.discrete import certain
from ruin_exact.laws.mixture import Mixture


def sundt_dos_reis_severity(rho: Number, alpha: Number) -> Law:
    """f(1) = ρ and f(x) = (1 - ρ)(1 - α) α^(x-2) for x ≥ 2: Sundt and dos Reis (2007), Theorem 1."""
    first, ratio = probability(rho, "rho"), probability(alpha, "alpha")
    if sign(1 - ratio) != 1:
        raise InputError("alpha must be below 1")
    return Mixture([(first, certain(ONE)), (1 - first, Geometric(1 - ratio, start=2))])


def geometric_ratio(law: Law, first: int) -> Real | None:
    """α, if P(X > k + 1) = α P(X > k) for every k ≥ first; None if there is no such α."""
    if law._largest is not None:
        return ZERO if law._largest <= first + 1 else None
    parts = [part for _, part in law._parts()]
    shapes = [part._geometric if part._step == 1 else None for part in parts if part._largest is None]
    ends = [int(part._largest) for part in parts if part._largest is not None]
    last = max([first, *ends, *(shape[0] for shape in shapes if shape)])
    require_points(100 * last)
    tails = [law._survival(Fraction(k)) for k in range(first, last + 8)]
    signs = [sign(tails[k + 1] * tails[0] - tails[k] * tails[1]) for k in range(1, len(tails) - 1)]
    if -1 in signs or 1 in signs:
        return None
    # From `last` on, every part is gone or geometric. Before it, the tails were compared.
    if (
        shapes[0]
        and all(shape and shape[1] == shapes[0][1] for shape in shapes)
        and (last == first or None not in signs)
    ):
        return shapes[0][1]
    raise PrecisionError("the claims cannot be told from a geometric tail; give rational parameters")
