"""How and when ruin happens in the compound Poisson model."""

from collections.abc import Callable
from fractions import Fraction

from flint import arb

from ruin_exact.certified.context import extra_precision
from ruin_exact.certified.driver import certify, certify_real
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.inputs import Number, nonnegative, rational
from ruin_exact.certified.reals import sign
from ruin_exact.errors import InfiniteValueError, UnsupportedError
from ruin_exact.laws.base import ONE, ZERO
from ruin_exact.methods import diffusion, ruin_severity
from ruin_exact.methods.reserve import Reserve
from ruin_exact.models.scale_model import ScaleModel


def _amount(value: Number, name: str) -> Fraction:
    return rational(nonnegative(value, name), name)


class SeverityModel(ScaleModel):
    def ruin_by_oscillation_probability(self, u: Number, *, digits: int | None = None) -> Enclosure:
        """The probability that the Brownian term, and not a claim, causes ruin."""
        return self._cause(_amount(u, "u"), digits, oscillation=True)

    def ruin_by_claim_probability(self, u: Number, *, digits: int | None = None) -> Enclosure:
        """The probability that a claim causes ruin."""
        return self._cause(_amount(u, "u"), digits, oscillation=False)

    def deficit_probability(self, u: Number, y: Number, *, digits: int | None = None) -> Enclosure:
        """The probability of ruin with a deficit above y."""
        return self._of_deficit(u, y, digits, lambda above, start, deficit: above(start, deficit), ZERO)

    def deficit_cdf(self, u: Number, y: Number, *, digits: int | None = None) -> Enclosure:
        """The probability that the deficit at ruin is at most y, given that ruin happens."""
        if _amount(y, "y") == 0:
            self._require_classical()
            return certify_real(ZERO, digits, "exact")
        return self._of_deficit(
            u, y, digits, lambda above, x, deficit: 1 - above(x, deficit) / above(x, ZERO), ONE
        )

    def mean_time_to_ruin(self, u: Number, *, digits: int | None = None) -> Enclosure:
        """E[T | T < ∞], for the time T of ruin."""
        start, margin = _amount(u, "u"), self._margin()
        self._require_classical()
        if (margin is not None and sign(margin) == 0) or (
            self._profitable() and self._reserve.claims._moment(2) is None
        ):
            raise InfiniteValueError(
                "the mean time to ruin is infinite, since the loading is 0 or the claims' variance is infinite"
            )
        return certify(
            lambda: self._guarded(
                start, lambda: ruin_severity.mean_time(self._reserve, start, self._descent())
            ),
            digits,
            "scale-function",
        )

    def _require_classical(self) -> None:
        reserve = self._reserve
        plain = reserve.interest == reserve.variance == 0 and reserve.premium != 0 and not self._claim_free()
        if not plain or (reserve.claims._step is None and reserve.phases is None):
            raise UnsupportedError(
                "this needs lattice or phase-type claims, a premium, and no interest or variance"
            )

    def _descent(self) -> arb:
        margin = self._margin()
        return (
            arb(0)
            if self._profitable() or (margin is not None and sign(margin) == 0)
            else self._reserve.descent_rate()
        )

    def _guarded(self, u: Fraction, formula: Callable[[], arb]) -> arb:
        with extra_precision(self._reserve.depth(u) + 32):
            return formula()

    def _of_deficit(
        self,
        u: Number,
        y: Number,
        digits: int | None,
        formula: Callable[[Callable[[Fraction, Fraction], arb], Fraction, Fraction], arb],
        beyond_all: Fraction,
    ) -> Enclosure:
        start, deficit, reserve = _amount(u, "u"), _amount(y, "y"), self._reserve
        self._require_classical()
        if reserve.claims._largest is not None and deficit >= reserve.claims._largest:
            return certify_real(beyond_all, digits, "exact")
        tail: Callable[[Reserve, Fraction, Fraction, arb], arb]
        tail = ruin_severity.phase_deficit if reserve.claims._step is None else ruin_severity.lattice_deficit

        def kernel() -> arb:
            descent = self._descent()
            return formula(lambda x, d: tail(reserve, x, d, descent), start, deficit)

        return certify(lambda: self._guarded(start, kernel), digits, "scale-function", probability=True)

    def _cause(self, u: Fraction, digits: int | None, oscillation: bool) -> Enclosure:
        if self._reserve.variance == 0:
            return (
                certify_real(ZERO, digits, "exact")
                if oscillation
                else self.ruin_probability(u, digits=digits)
            )
        self._require_method("auto", finite=False)
        if u == 0 or self._claim_free():
            return (
                self.ruin_probability(u, digits=digits)
                if oscillation
                else certify_real(ZERO, digits, "exact")
            )
        return certify(
            lambda: diffusion.split(self._reserve, [u], self._descent())[0][not oscillation],
            digits,
            "matrix-exponential",
            probability=True,
        )
