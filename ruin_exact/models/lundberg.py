"""Lundberg theory: Shiu (3.22)-(3.24); Sundt and dos Reis (2007), (5), (6), (9), (21) and (23)."""

from abc import abstractmethod
from fractions import Fraction

from flint import arb, ctx

from ruin_exact.certified.ball_roots import convex_slope, sign_change
from ruin_exact.certified.context import extra_precision
from ruin_exact.certified.driver import certify
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.inputs import Number, nonnegative
from ruin_exact.certified.reals import Real, ball
from ruin_exact.errors import UnsupportedError
from ruin_exact.laws.base import Law
from ruin_exact.models.base import Model


def heavy_tail(claims: Law) -> str | None:
    """Why the claims' tail rules R out, if it does."""
    if claims._decay != 0:
        return None
    if not claims._far_tail_known:
        return "the far tail of a CustomLaw is not known; cap it with .layer(limit=...) and discretize it"
    return "the claims are heavy-tailed, so E e^(rX) is infinite for every r > 0; cap them with .layer(limit=...)"


class LundbergModel(Model):
    def adjustment_coefficient(self, *, digits: int | None = None) -> Enclosure:
        """R > 0, at which E e^(R × net loss) = 1."""
        self._require_coefficient()
        return certify(self._coefficient, digits, "root")

    def lundberg_bound(self, u: Number, *, digits: int | None = None) -> Enclosure:
        """e^(-Ru), which is at least ψ(u)."""
        start = nonnegative(u, "u")
        self._require_coefficient()
        return certify(lambda: (-self._coefficient() * ball(start)).exp(), digits, "lundberg-bound")

    def cramer_lundberg_constant(self, *, digits: int | None = None) -> Enclosure:
        """C, the limit of ψ(u) e^(Ru); over whole u in the binomial model."""
        return self._asymptote(Fraction(0), digits, "cramer-lundberg-constant")

    def cramer_lundberg_approximation(self, u: Number, *, digits: int | None = None) -> Enclosure:
        """C e^(-Ru). The enclosure holds that approximation, not ψ."""
        return self._asymptote(nonnegative(u, "u"), digits, "cramer-lundberg-approximation")

    @abstractmethod
    def cramer_lundberg_is_exact(self) -> bool:
        """Whether ψ(u) = C e^(-Ru) for every u ≥ 0."""

    @abstractmethod
    def _cumulant(self, r: arb) -> arb:
        """The convex function whose positive root is R. It may be infinite, or NaN where that is undecided."""

    @abstractmethod
    def _no_coefficient(self) -> str | None:
        """Why R does not exist, other than the loading."""

    def _lundberg_reserve(self, u: Real) -> Real:
        return u

    def _require_coefficient(self) -> None:
        reason = self._no_coefficient()
        if reason is None and not self._profitable():
            reason = "the loading is not above 0, so ruin is certain; raise the premium"
        if reason is not None:
            raise UnsupportedError(f"there is no adjustment coefficient: {reason}")

    def _coefficient(self) -> arb:
        return sign_change(lambda r: self._cumulant(r) / r, arb(0.1) / ball(self._scales()[0]))

    def _constant_and_root(self) -> tuple[arb, arb]:
        """C = -κ'(0) / κ'(R), and R. Chords give half of the precision, so it is doubled."""
        gap, margin = arb((1, -ctx.prec)), self._margin()
        assert margin is not None
        with extra_precision(ctx.prec):
            root = self._coefficient()
            return ball(margin) / convex_slope(
                self._cumulant, root, root.mid() * gap
            ) if root.is_finite() else root, root

    def _asymptote(self, u: Real, digits: int | None, name: str) -> Enclosure:
        self._require_coefficient()
        start = self._lundberg_reserve(u)

        def kernel() -> arb:
            constant, root = self._constant_and_root()
            return constant * (-root * ball(start)).exp()

        return certify(kernel, digits, name)
