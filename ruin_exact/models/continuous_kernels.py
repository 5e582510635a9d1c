"""Which methods the compound Poisson model has for continuous claims, the fastest first."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeGuard

from flint import arb

from ruin_exact.certified.context import working_precision
from ruin_exact.certified.driver import Value, as_ball
from ruin_exact.certified.progress import track
from ruin_exact.certified.reals import Inexact, bounds, rough
from ruin_exact.errors import UnsupportedError
from ruin_exact.laws.base import Law
from ruin_exact.laws.gamma import Gamma
from ruin_exact.laws.mixture import Mixture
from ruin_exact.laws.uniform import Uniform
from ruin_exact.methods import (
    continuous_seal,
    convolutions,
    matrix_exponential,
    parabola,
    pseudo_density,
    shiu,
    skellam,
    tokens,
    uniform_seal,
)
from ruin_exact.methods.reserve import Reserve
from ruin_exact.methods.total_claims import is_smooth
from ruin_exact.models.base import Kernel, Point, each, for_ever

# A gamma law with a rate this far above λ/c is so peaked that Shiu's series beats the parabola.
_PEAKED = 30


def _ever(reserve: Reserve, formula: Callable[[Reserve, list[Fraction]], Sequence[arb]]) -> Kernel:
    return lambda points: for_ever([u for (u,) in points], reserve.load, lambda us: formula(reserve, us))


def _one_by_one(
    formula: Callable[[Reserve, Fraction], arb],
) -> Callable[[Reserve, list[Fraction]], list[arb]]:
    return lambda reserve, reserves: [formula(reserve, u) for u in track(reserves, "reserves")]


def _infinite(reserve: Reserve) -> dict[str, Kernel]:
    kernels, laws = dict[str, Kernel](), [law for _, law in reserve.positive_parts]
    if reserve.phases is not None:
        kernels["phase-type"] = _ever(reserve, matrix_exponential.ruin_ever)
        kernels["matrix-exponential"] = _ever(reserve, matrix_exponential.by_exponentials)
        kernels["roots"] = _ever(reserve, matrix_exponential.by_roots)
    known = convolutions.known(reserve)
    if (
        known
        and len(laws) == 1
        and rough(reserve.premium * (laws[0]._transform_height or 0) - _PEAKED * reserve.active_rate) > 0
    ):
        kernels["shiu-alternating"] = _ever(reserve, _one_by_one(shiu.alternating_series))
    if parabola.applies(reserve):
        kernels["laplace"] = _ever(reserve, _one_by_one(parabola.ruin_ever))
    if known:
        kernels["shiu-alternating"] = _ever(reserve, _one_by_one(shiu.alternating_series))
        kernels["convolution-series"] = _ever(reserve, _one_by_one(shiu.convolution_series))
    if known and all(law._transform_height is not None or isinstance(law, Uniform) for law in laws):
        kernels["shiu-positive"] = kernels["series"] = each(partial(shiu.positive_series, reserve))
    if reserve.phases is not None:
        kernels["picard-lefevre"] = kernels["finite-sum"] = each(
            lambda u: 1 - pseudo_density.survival_ever(reserve, u)
        )
    return kernels


def _cramer(reserve: Reserve, u: Fraction, t: Fraction) -> arb:
    if u:
        raise UnsupportedError("Cramér's formula is for u = 0; use method='seal'")
    return continuous_seal.ruin_from_zero(reserve, t)


def _finite(reserve: Reserve) -> dict[str, Kernel]:
    kernels = dict[str, Kernel]()
    if reserve.exponential_rate is not None:
        kernels["reflection"] = partial(skellam.ruin_by, reserve)
    if reserve.premium == 0 and convolutions.known(reserve):
        kernels["aggregate"] = each(partial(continuous_seal.total_tail, reserve))
    if reserve.phases is not None:
        kernels["tokens"] = partial(tokens.ruin_by, reserve)
    if reserve.premium != 0 and (is_smooth(reserve) or uniform_seal.applies(reserve)):
        kernels["seal"] = each(
            partial(continuous_seal.ruin_by if is_smooth(reserve) else uniform_seal.ruin_by, reserve)
        )
        kernels["takacs"] = each(partial(_cramer, reserve))
    if reserve.premium != 0 and reserve.phases is not None:
        kernels["picard-lefevre"] = each(lambda u, t: 1 - pseudo_density.survival_by(reserve, u, t))
    return kernels


def _has_irrational_shape(law: Law) -> TypeGuard[Gamma]:
    return isinstance(law, Gamma) and isinstance(law._shape, Inexact)


def _shapes_at_end(reserve: Reserve, end: int) -> Reserve:
    """The reserve with each irrational gamma shape moved to its lower (0) or upper (1) rational end."""

    def moved(law: Law) -> Law:
        return Gamma(bounds(law._shape)[end], rate=law._rate) if _has_irrational_shape(law) else law

    return replace(
        reserve,
        claims=Mixture._of((weight, moved(law)) for weight, law in reserve.claims._parts()),
        exact_load=None,
    )


def _between_shapes(reserve: Reserve, name: str, points: list[Point]) -> list[Value]:
    """A gamma claim grows stochastically with its shape, and ψ with the claims."""
    low, high = (_finite(_shapes_at_end(reserve, end))[name](points) for end in (0, 1))
    return [as_ball(a).union(as_ball(b)) for a, b in zip(low, high, strict=True)]


def continuous_kernels(reserve: Reserve, finite: bool) -> dict[str, Kernel]:
    if not finite:
        return _infinite(reserve)
    if not any(_has_irrational_shape(law) for _, law in reserve.positive_parts):
        return _finite(reserve)
    with working_precision(128):
        names = _finite(_shapes_at_end(reserve, 1))
    return {
        name: partial(_between_shapes, reserve, name)
        for name in names
        if name in ("seal", "takacs", "aggregate")
    }
