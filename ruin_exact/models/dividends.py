"""Dividends at a barrier: Rullière and Loisel (2005), §4.1."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb

from ruin_exact.certified.driver import require_digits
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.immutable import Immutable, literal
from ruin_exact.certified.inputs import Number, nonnegative, rational, real, whole
from ruin_exact.certified.limits import MAX_DIGITS, read_digit_count
from ruin_exact.certified.reals import Real, ball, power, sign
from ruin_exact.errors import InfiniteValueError, PrecisionError, derived
from ruin_exact.laws.pareto import Pareto
from ruin_exact.methods.scale import Scale
from ruin_exact.models.scale_model import Choice

if TYPE_CHECKING:
    from ruin_exact.models.poisson import CompoundPoisson


class Dividends(Immutable):
    """At the barrier u + v all income is paid out, until the next claim other than 0: one payment period.

    The paper's total T counts a payment at rate 1, accumulated at interest within each period.
    `expected_cash` counts the money that is really paid.
    """

    def __init__(self, model: CompoundPoisson, u: Number, v: Number) -> None:
        self._model, self._reserve = model, model._reserve
        self._u, self._v = rational(nonnegative(u, "u"), "u"), rational(nonnegative(v, "v"), "v")
        self._barrier = self._u + self._v
        if model._claim_free():
            raise InfiniteValueError("without claims the dividends never stop; give a rate above 0")

    def _arguments(self) -> dict[str, Any]:
        return {"model": self._model, "u": self._u, "v": self._v}

    def __repr__(self) -> str:
        return f"{self._model!r}.dividends({literal(self._u)}, {literal(self._v)})"

    def periods_probability(self, count: int, *, digits: int | None = None) -> Enclosure:
        """P(N = count), for the number N of payment periods before ruin."""
        periods = whole(count, "count")
        if periods == 0:
            return self._model.lose_first(self._u, self._v, digits=digits)
        return self._value(
            lambda won, last: won * last * power(1 - last, periods - 1), digits, probability=True
        )

    def expected_periods(self, *, digits: int | None = None) -> Enclosure:
        """E[N]."""
        return self._value(lambda won, last: won / last, digits)

    def expected_cash(self, *, digits: int | None = None) -> Enclosure:
        """The expected sum paid out, WF(u, v) / μ(u + v)."""
        return self._value(
            lambda won, last: won / last * ball(self._income() / self._reserve.effective_rate), digits
        )

    def expected_accumulated(self, *, digits: int | None = None) -> Enclosure:
        """The paper's E[T] = E[N] / (λ - δ)."""
        spare = self._reserve.effective_rate - self._reserve.interest
        if sign(spare) is None:
            raise PrecisionError("interest cannot be told from the claim rate; give rational parameters")
        if sign(spare) != 1:
            raise InfiniteValueError(
                "E[T] is infinite, since interest is at least the claim rate; expected_cash is finite"
            )
        return self._value(lambda won, last: won / last / ball(spare), digits)

    def accumulated_cdf(self, x: Number, *, digits: int | None = None) -> Enclosure:
        """The paper's P(T ≤ x)."""
        amount, rate, interest = (
            rational(real(x, "x"), "x"),
            self._reserve.effective_rate,
            self._reserve.interest,
        )
        if amount <= 0:
            return Enclosure(0, method="exact") if amount else self.periods_probability(0, digits=digits)
        if interest == 0:
            return self._value(
                lambda won, last: 1 - won * (-last * ball(rate * amount)).exp(), digits, probability=True
            )
        if self._model._no_claim_up_to(self._barrier):
            return self._value(
                lambda won, _: 1 - won * (1 + ball(interest * amount)) ** ball(-rate / interest), digits, True
            )
        with derived():
            found = self._pareto_sum_cdf(amount, digits)
        return require_digits(found, digits, "the value is too near 0")

    def _pareto_sum_cdf(self, amount: Number, digits: int | None) -> Enclosure:
        """A period pays a Pareto amount, so T is a geometric sum like the largest loss of a Pareto model."""
        rate, interest, spare = self._reserve.effective_rate, self._reserve.interest, 4
        while True:
            count = min(read_digit_count(digits) + spare, MAX_DIGITS - 20)
            last = self._value(lambda _, chance: chance, count + 20)
            ladder = type(self._model)(Pareto(rate / interest + 1, 1 / interest), loading=last / (1 - last))
            tail = ladder.ruin_probability(amount, digits=count) / (1 - last)
            found = 1 - self._model.win_first(self._u, self._v, digits=count) * tail
            if found.digits >= read_digit_count(digits) or spare > 200:
                return Enclosure(found, method="geometric-sum")
            spare *= 4

    def _income(self) -> Real:
        return self._reserve.premium + self._reserve.interest * self._barrier

    def _value(
        self, formula: Callable[[arb, arb], arb], digits: int | None, probability: bool = False
    ) -> Enclosure:
        """A function of WF(u, v) and of 1 - β, the probability that a period is the last."""

        def quantity(scale: Scale, _: tuple[Fraction, ...]) -> arb:
            won = scale.win_first(self._u, self._v) if self._v else arb(1)
            if self._model._no_claim_up_to(self._barrier):
                return formula(won, arb(1))
            return formula(
                won, scale.hazard(self._barrier, 0) * ball(self._income() / self._reserve.effective_rate)
            )

        return self._model._from_scale(quantity, [(self._u, self._v)], digits, Choice(), probability)[0]
