"""Each truncation inside the laws, cut so early that its bound is what encloses the value."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb
from support import assert_bound_dominates

from ruin_exact import Gamma, Geometric, Pareto, Poisson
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
