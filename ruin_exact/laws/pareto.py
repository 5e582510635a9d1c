"""The Pareto law of the second kind, or Lomax law."""

import math
from fractions import Fraction
from typing import Any

from flint import acb, arb

from ruin_exact.certified.inputs import Number, positive
from ruin_exact.certified.reals import Inexact, Real, ball, raised, rough, sign, total
from ruin_exact.certified.special import refined, scaled_exponential_integral
from ruin_exact.errors import InputError
from ruin_exact.laws.base import ONE, ZERO
from ruin_exact.laws.smooth import Smooth


class Pareto(Smooth):
    """P(X > x) = (scale / (x + scale))^shape, as in actuar."""

    _positional = 2
    _decay = ZERO

    def __init__(self, shape: Number, scale: Number) -> None:
        self._shape, self._scale = positive(shape, "shape"), positive(scale, "scale")
        self._completely_monotone, self._transform_height = True, ZERO
        self._typical = rough(self._scale / (self._shape + 1))

    def _arguments(self) -> dict[str, Any]:
        return {"shape": self._shape, "scale": self._scale}

    def _tail(self, x: arb) -> arb:
        return (-ball(self._shape) * (x / ball(self._scale)).log1p()).exp()

    def _survival(self, x: Fraction) -> Real:
        return raised(self._scale / (self._scale + x), self._shape) if x else ONE

    def _density(self, x: Any) -> Any:
        return ((x / ball(self._scale) + 1).log() * ball(-1 - self._shape)).exp() * ball(
            self._shape / self._scale
        )

    def _sector(self) -> tuple[arb, arb]:
        return arb(1), arb(1)

    def _moment(self, order: int) -> Real | None:
        room = sign(self._shape - order)
        if room is None:
            raise InputError(f"shape cannot be told from {order}; give it as an exact number")
        if room <= 0:
            return None
        shape = self._shape
        if isinstance(shape, Fraction):
            return raised(self._scale, order) * math.prod(
                (k / (shape - k) for k in range(1, order + 1)), start=ONE
            )
        return raised(self._scale, order) * Inexact(
            lambda: arb.fac_ui(order) / ball(shape - order).rising(order)
        )

    def _stop_loss(self, x: Fraction) -> Real:
        return (self._scale + x) * self._survival(x) / (self._shape - 1)

    def _tail_integral(self, low: Fraction, high: Fraction, order: int = 0) -> Real:
        ends = [1 + x / self._scale for x in (low, high)]

        def power_integral(k: int) -> Real:
            exponent = k + 1 - self._shape
            if exponent == 0:
                return Inexact(lambda: ball(ends[1] / ends[0]).log())
            return (raised(ends[1], exponent) - raised(ends[0], exponent)) / exponent

        signed = (power_integral(k) * (math.comb(order, k) * (-1) ** (order - k)) for k in range(order + 1))
        return raised(self._scale, order + 1) * total(signed)

    def _tail_transform(self, s: acb) -> acb:
        scale = ball(self._scale)
        return scale * scaled_exponential_integral(ball(self._shape), s * scale)

    def _mgf(self, r: arb) -> arb:
        return 1 + r * refined(lambda: self._tail_transform(acb(-r))).real
