"""The gamma process of claims, which has infinitely many small claims in any time."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx

from ruin_exact.certified.context import extra_precision
from ruin_exact.certified.driver import Value, value_of
from ruin_exact.certified.inputs import Number, positive
from ruin_exact.certified.reals import Real, ball, bounds, estimate, log2_estimate, plus_minus, rough
from ruin_exact.certified.special import INFINITY, gamma_tail, refined
from ruin_exact.errors import UnsupportedError
from ruin_exact.laws.base import ONE
from ruin_exact.methods import parabola
from ruin_exact.methods.chernoff import ruin_depth
from ruin_exact.methods.michna import MichnaIntegrand, survival_from_zero
from ruin_exact.models.arguments import premium_or_loading
from ruin_exact.models.base import Kernel, Point, each
from ruin_exact.models.capital import CapitalModel


class GammaProcess(CapitalModel):
    """R_t = u + ct - S_t, where S_t has the law Gamma(shape × t, scale). Ruin is R_t < 0."""

    _positional = 2

    def __init__(
        self, shape: Number, scale: Number, premium: Number | None = None, loading: Number | None = None
    ) -> None:
        self._shape, self._scale = positive(shape, "shape"), positive(scale, "scale")
        name, value = self._pricing = premium_or_loading(premium, loading)
        # The premium over the expected claims.
        self._cover = 1 + value if name == "loading" else value / (self._shape * self._scale)

    def _arguments(self) -> dict[str, Any]:
        return {"shape": self._shape, "scale": self._scale, self._pricing[0]: self._pricing[1]}

    def cramer_lundberg_is_exact(self) -> bool:
        self._require_coefficient()
        return False

    def _income(self, t: Fraction) -> Real:
        return self._cover * self._shape * self._scale * t

    def _with_premium(self, premium: Fraction) -> GammaProcess:
        return GammaProcess(self._shape, self._scale, premium=premium)

    def _known(self, point: Point) -> Fraction | None:
        certain = not self._profitable() if len(point) == 1 else point[0] == 0 == self._cover
        return ONE if certain else None

    def _margin(self) -> Real:
        return (self._cover - 1) * self._shape * self._scale

    def _cumulant(self, r: arb) -> arb:
        x = r * ball(self._scale)
        return -ball(self._shape) * ((-x).log1p() + ball(self._cover) * x) if not x >= 1 else INFINITY

    def _cumulant_bound(self, r: arb) -> arb:
        value = self._cumulant(r)
        return value if value.is_finite() else INFINITY

    def _no_coefficient(self) -> None:
        return None

    def _scales(self) -> tuple[Fraction, Fraction]:
        return rough(self._scale), rough(self._shape)

    def _bits(self, u: Fraction, t: Fraction | None = None) -> int:
        return ctx.prec + ruin_depth(self._cumulant_bound, *self._scales(), u, t)

    def _kernels(self, finite: bool) -> dict[str, Kernel]:
        return (
            {"seal": each(self._seal), "takacs": each(self._cramer)}
            if finite
            else {"laplace": each(self._ever)}
        )

    def _ever(self, u: Fraction) -> Value:
        def transform(s: acb) -> acb:
            x = s * ball(self._scale)
            ladder = x.log1p() / x
            return (1 - ladder) / (s * (ball(self._cover) - ladder))

        # ψ is completely monotone here, so any parabola will do.
        return parabola.invert(transform, u, arb(0), self._bits(u), 150) if u else value_of(1 / self._cover)

    def _cramer(self, u: Fraction, t: Fraction) -> arb:
        if u:
            raise UnsupportedError("Cramér's formula is for u = 0; use method='seal'")
        return self._seal(u, t)

    def _seal(self, u: Fraction, t: Fraction) -> arb:
        bits, time = self._bits(u, t), self._shape * t
        with extra_precision(bits - ctx.prec + 16 + log2_estimate(ball(time + 1))):
            if u == 0:
                return 1 - refined(lambda: survival_from_zero(ball(self._cover), ball(time)))
            tail = refined(lambda: gamma_tail(ball(time), ball(u / self._scale + self._cover * time)))
            if self._cover == 0:
                return tail
            integrand, (low, high) = (
                MichnaIntegrand(ball(self._cover), ball(u / self._scale), estimate(time)),
                bounds(time),
            )
            return tail + integrand.integral(low, bits) + plus_minus(integrand.horizon_bound(low, high))
