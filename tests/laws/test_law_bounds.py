"""Each truncation inside the laws, cut so early that its bound is what encloses the value."""

from fractions import Fraction
from functools import partial

import mpmath
import pytest
from flint import arb
from support import assert_bound_dominates

from ruin_exact import CustomLaw, Gamma, Geometric, Pareto, Poisson
from ruin_exact.certified.context import working_precision
from ruin_exact.certified.reals import ball
from ruin_exact.laws import base

ONE = Fraction(1)


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(200):
        yield


def test_counting_tail():
    assert_bound_dominates(
        Poisson(2)._count_tail(5, terms=2), mpmath.gammainc(6, 0, 2, regularized=True), 1e-2
    )


def test_euler_maclaurin():
    value = ball(Pareto(2, 1)._tail_sum(Fraction(0), ONE, False, bits=1))
    assert_bound_dominates(value, mpmath.zeta(2), 1e-2)


def test_integral_test():
    value = ball(base.Law._tail_sum(Geometric("1/2"), Fraction(0), ONE, False, bits=6))
    assert_bound_dominates(value, 1, 0.1)


def test_weighted_tails_of_a_discretised_law():
    law = Gamma(2, rate=1).discretize(1, "up")
    assert_bound_dominates(law._mgf(arb(1) / 4, most=14), law.mgf("1/4"), 0.1)


@pytest.mark.parametrize("bits", [4, 8, 12])
def test_the_ends_of_a_weighted_tail(bits):
    law = Gamma(1, rate=1)
    assert_bound_dominates(law._weighted_tail(arb(-1), Fraction(0), None, bits), Fraction(1, 2), 1)
    assert_bound_dominates(law._weighted_tail(arb(1) / 2, ONE, None, bits), 2 * mpmath.exp(-1), 1)


def test_the_moments_of_a_discretised_law(monkeypatch):
    truth, law = Gamma(2, rate=1).discretize(1, "up").moment(2), Gamma(2, rate=1).discretize(1, "up")
    monkeypatch.setitem(vars(law), "_enough_tails", partial(law._enough_tails, most=25))
    assert_bound_dominates(ball(law._moment(2)), truth, 0.1)


def test_the_sums_of_a_custom_law():
    law = CustomLaw(lambda x: 1 - 1 / (1 + x) ** 2, 1)
    assert_bound_dominates(ball(law._stop_loss(ONE)), Fraction(1, 2), 1e-2)
    known = CustomLaw(law._cdf_function, 1, lambda x: 1 / (1 + x))
    assert_bound_dominates(ball(known._tail_sum(Fraction(0), ONE, False)), mpmath.zeta(2), 1e-3)
    fixed = CustomLaw(lambda x: arb(int(x >= 1)), 1)
    assert_bound_dominates(ball(fixed._at_least(ONE)), 1, 1.1)
