"""Classical approximations of ψ for ever. Each enclosure holds the approximation, not ψ."""

from collections.abc import Callable
from fractions import Fraction

from flint import arb

from ruin_exact.certified.driver import certify, certify_real
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.inputs import Number, nonnegative
from ruin_exact.certified.reals import ball
from ruin_exact.certified.special import gamma_tail, refined
from ruin_exact.errors import UnsupportedError
from ruin_exact.models.scale_model import ScaleModel

# (u, the margin c - λE[X], λE[X²] + σ², λE[X³]) -> the approximation.
Formula = Callable[[arb, arb, arb, arb], arb]


def _de_vylder(u: arb, margin: arb, second: arb, third: arb) -> arb:
    beta = 3 * second / third
    loading = 2 * margin / (beta * second)
    return (-beta * loading / (1 + loading) * u).exp() / (1 + loading)


class ApproximatedModel(ScaleModel):
    def de_vylder_approximation(self, u: Number, *, digits: int | None = None) -> Enclosure:
        """ψ of the model with exponential claims whose reserve has the same first three moments."""
        return self._approximation("de-vylder", _de_vylder, 3, u, digits)

    def beekman_bowers_approximation(self, u: Number, *, digits: int | None = None) -> Enclosure:
        """ρ times the tail of the gamma law with the first two moments of the largest loss, given that it is above 0."""

        def formula(x: arb, margin: arb, second: arb, third: arb) -> arb:
            load, loss = ball(self._reserve.load), second / (2 * margin)
            mean = loss / load
            spread = (third / (3 * margin) + 2 * loss * loss) / load - mean * mean
            return load if x.is_zero() else load * gamma_tail(mean * mean / spread, mean / spread * x)

        return self._approximation("beekman-bowers", formula, 3, u, digits)

    def diffusion_approximation(self, u: Number, *, digits: int | None = None) -> Enclosure:
        """ψ of the Brownian motion with the reserve's drift and variance."""
        return self._approximation(
            "diffusion", lambda x, margin, second, _: (-2 * margin * x / second).exp(), 2, u, digits
        )

    def _approximation(
        self, name: str, formula: Formula, order: int, u: Number, digits: int | None
    ) -> Enclosure:
        reserve, start, label = self._reserve, nonnegative(u, "u"), f"{name}-approximation"
        if reserve.interest != 0 or self._claim_free() or (reserve.variance != 0 and order == 3):
            raise UnsupportedError(
                f"the {name} approximation needs claims, and no interest{' or variance' * (order == 3)}"
            )
        margin = self._margin()
        if margin is None or not self._profitable():
            return certify_real(Fraction(1), digits, label)
        if reserve.claims._moment(order) is None:
            raise UnsupportedError(
                f"the {name} approximation needs a finite moment {order}, which these claims lack"
            )
        second, third = (reserve.rate * reserve.claims._finite_moment(k) for k in (2, order))
        return certify(
            lambda: refined(lambda: formula(*map(ball, (start, margin, second + reserve.variance, third)))),
            digits,
            label,
        )
