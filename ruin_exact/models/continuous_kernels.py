"""Which methods the compound Poisson model has for continuous claims, the fastest first."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from flint import arb

from ruin_exact.certified.driver import Value, value_of
from ruin_exact.certified.progress import track
from ruin_exact.certified.reals import rough
from ruin_exact.errors import UnsupportedError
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
from ruin_exact.models.base import Kernel, Point, each

# A gamma law with a rate this far above λ/c is so peaked that Shiu's series beats the parabola.
_PEAKED = 30


def _ever(reserve: Reserve, formula: Callable[[Reserve, list[Fraction]], Sequence[arb]]) -> Kernel:
    """ψ(0) = ρ is known exactly, and the formula gets the other reserves."""

    def kernel(points: list[Point]) -> list[Value]:
        above = [u for (u,) in points if u]
        values = iter(formula(reserve, above) if above else [])
        return [next(values) if u else value_of(reserve.load) for (u,) in points]

    return kernel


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


def continuous_kernels(reserve: Reserve, finite: bool) -> dict[str, Kernel]:
    return _finite(reserve) if finite else _infinite(reserve)
