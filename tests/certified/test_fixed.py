"""At 24 bits the rounding bounds dominate, so dropping one loses a coefficient."""

from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st
from support import assert_bound_dominates

from ruin_exact.certified.context import working_precision
from ruin_exact.certified.fixed import FixedSeries
from ruin_exact.certified.powers import PowerTable
from ruin_exact.certified.reals import ball, to_fmpq, to_fraction

BITS, LENGTH = 24, 14
laws = st.lists(st.integers(1, 1000), min_size=2, max_size=6).map(
    lambda w: [Fraction(x, sum(w) + 7) for x in w]
)


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(200):
        yield


def fixed(values):
    return FixedSeries.from_balls([ball(value) for value in values], LENGTH, BITS)


def poly(values):
    return fmpq_poly([to_fmpq(value) for value in values])


def assert_holds(series, truth, widest=1e-2):
    for k in range(LENGTH):
        assert_bound_dominates(series[k], to_fraction(truth[k]), widest)


@given(laws, laws)
def test_products_and_combinations(first, second):
    assert_holds(fixed(first), poly(first))
    assert_holds(fixed(first) * fixed(second), poly(first) * poly(second))
    combined = fixed(first).combination(
        [(ball(Fraction(1, 3)), fixed(first)), (arb(2), fixed(second).shifted(2))]
    )
    assert_holds(combined, poly(first) / 3 + 2 * poly(second).left_shift(2))


def test_an_operand_error_reaches_products_and_diagonals():
    blurred = fixed([Fraction(1, 2), Fraction(1, 4)]).widened(arb(2) ** -10)
    truth = poly([Fraction(1, 2) + Fraction(1, 1100), Fraction(1, 4)])
    assert_holds(blurred * blurred, truth**2)
    for s, value in enumerate(PowerTable(blurred, 6).diagonal(1, 6, sums=2)[1:], 1):
        assert_bound_dominates(value, to_fraction((truth**s * poly(range(1, 20)))[1 + s]), 1)


def test_a_product_of_exact_operands_is_still_rounded():
    third = replace(fixed([Fraction(5_592_405, 2**BITS)]), error=arb(0))
    assert_holds(third * third, poly([Fraction(5_592_405, 2**BITS)]) ** 2)


@pytest.mark.parametrize("terms", [2, 3, None])
def test_exponential(terms):
    series = FixedSeries.from_balls([arb(0), arb(1)], LENGTH, 80).exp(arb(1), arb(1), terms)
    for k in range(LENGTH):
        assert_bound_dominates(series[k], mpmath.exp(-1) / mpmath.factorial(k), 0.9 if terms else 1e-18)


@given(laws)
def test_geometric_sum(values):
    values = [value / 2 for value in values]
    truth = sum((poly(values).pow_trunc(k, LENGTH) for k in range(1, 90)), fmpq_poly([fmpq(1)]))
    assert_holds(fixed(values).geometric_sum(), truth)


@given(laws, st.integers(0, 4), st.integers(0, 2))
def test_diagonals(values, offset, sums):
    kernel = poly([1] * LENGTH) ** sums
    for s, value in enumerate(PowerTable(fixed(values), 9).diagonal(offset, 9, sums)):
        assert_bound_dominates(value, to_fraction((poly(values) ** s * kernel)[offset + s]), 1e-2)


@pytest.mark.parametrize("length", [LENGTH, 300])
def test_an_operand_error_reaches_the_exponential(length):
    blurred = FixedSeries.from_balls([arb(0), arb(1)], length, 80).widened(arb(2) ** -10)
    assert_bound_dominates(blurred.exp(arb(1), arb(1))[2], mpmath.exp(-1) * 1.0009**2 / 2, 0.01)
