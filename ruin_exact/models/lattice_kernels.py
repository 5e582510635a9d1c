"""The compound Poisson model's kernels for lattice claims: from money and time to lattice steps."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb

from ruin_exact.certified.driver import Value
from ruin_exact.certified.reals import ball, bounds
from ruin_exact.certified.special import up_to
from ruin_exact.errors import UnsupportedError
from ruin_exact.methods import crossing_series, picard_lefevre, renewal, seal, shiu, takacs
from ruin_exact.methods.aggregate import total_tails
from ruin_exact.methods.reserve import Reserve
from ruin_exact.methods.walk import PoissonWalk, Walk
from ruin_exact.models.base import Kernel, Point, each, for_ever

StepKernel = Callable[[Walk, Sequence[seal.Point]], Sequence[arb]]


def extra_time_bound(rate: arb, time: Fraction) -> arb:
    """ψ(u, t + s) - ψ(u, t) ≤ λs, since ruin in that time needs a claim in it."""
    return rate * ball(time)


def _in_steps(reserve: Reserve, kernel: StepKernel) -> Kernel:
    def run(points: list[Point]) -> list[arb]:
        step = reserve.lattice.step
        # An irrational premium makes the horizon irrational in steps; it is then cut just short.
        ends = {t: bounds(t * reserve.premium / step) for t in {t for _, t in points}}
        if any(low <= 0 for low, _ in ends.values()):
            return [arb("nan")] * len(points)
        values = kernel(reserve.walk, [(u / step, ends[t][0]) for u, t in points])
        late = {
            t: up_to(extra_time_bound(ball(reserve.walk.rate), high - low)) for t, (low, high) in ends.items()
        }
        return [value + late[t] for value, (_, t) in zip(values, points, strict=True)]

    return run


def _takacs(walk: Walk, points: Sequence[seal.Point]) -> list[arb]:
    if any(u for u, _ in points):
        raise UnsupportedError("Takács' formula is for u = 0; use method='seal'")
    return [1 - takacs.survival_from_zero(walk, t) for _, t in points]


def _picard_lefevre(walk: Walk, points: Sequence[seal.Point]) -> list[arb]:
    return [1 - picard_lefevre.survival_by(walk, u, t) for u, t in points]


def without_premium(reserve: Reserve, points: list[Point]) -> list[arb]:
    """ψ(u, t) = P(S_t > u)."""
    walk, reserves, values = PoissonWalk(reserve.lattice, reserve.rate), defaultdict(list), {}
    for u, t in points:
        reserves[t].append(u)
    for t, us in reserves.items():
        tails = total_tails(walk, t, [math.floor(u / reserve.lattice.step) for u in us])
        values.update({(u, t): tail for u, tail in zip(us, tails, strict=True)})
    return [values[u, t] for u, t in points]


def _renewal(reserve: Reserve, points: list[Point]) -> list[Value]:
    step = reserve.lattice.step
    levels = [u if step == 1 else u / step for (u,) in points]
    return for_ever(levels, reserve.load, lambda above: renewal.ruin_ever(reserve.walk, above))


def lattice_kernels(reserve: Reserve, finite: bool) -> dict[str, Kernel]:
    step = reserve.lattice.step
    if finite and reserve.premium == 0:
        return {"aggregate": lambda points: without_premium(reserve, points)}
    if finite:
        return {
            "seal": _in_steps(reserve, seal.ruin_by),
            "picard-lefevre": _in_steps(reserve, _picard_lefevre),
            "takacs": _in_steps(reserve, _takacs),
        }
    kernels: dict[str, Kernel] = {
        "renewal": lambda points: _renewal(reserve, points),
        "finite-sum": each(lambda u: 1 - picard_lefevre.survival_ever(reserve.walk, u / step)),
        "series": each(lambda u: crossing_series.ruin_ever(reserve.walk, u / step)),
    }
    # On a lattice Shiu's (1.5) and (1.6) are his (3.21) and (4.11).
    kernels |= {"shiu-alternating": kernels["finite-sum"], "shiu-positive": kernels["series"]}
    return kernels | {"convolution-series": each(lambda u: shiu.convolution_series(reserve, u))}
