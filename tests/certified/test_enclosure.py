import math
import operator
import pickle
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ruin_exact import Enclosure, PrecisionError

fractions = st.fractions(-100, 100, max_denominator=10**6)


def test_only_proved_digits_are_printed():
    assert str(Enclosure("0.14495", "0.1453")) == "0.145"
    assert f"{Enclosure('0.123451', '0.123459'):.20g}" == "0.1235"
    assert f"{Enclosure('1/3'):.5e}" == "3.33333e-01"
    assert f"{Enclosure('0.25'):>8.1%}" == "   25.0%"
    assert str(Enclosure(-95, 105)) == "[-95, 105]"


def test_digits_and_exact():
    assert Enclosure("1", "1.001").digits == 3
    assert Enclosure("1", "1.0011").digits == 2
    assert Enclosure("1/3").digits == math.inf
    assert Enclosure("1/3").exact == Fraction(1, 3)
    assert Enclosure(0, 1).exact is None


def test_undecided_comparisons_raise():
    value = Enclosure("0.1", "0.2")
    assert value < "0.3"
    assert value != 5
    for compare in (operator.lt, operator.le, operator.gt, operator.ge, operator.eq):
        with pytest.raises(PrecisionError):
            compare(value, "0.15")


@given(fractions, fractions, st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv]))
def test_arithmetic_keeps_the_value(x, y, operation):
    width, y = Fraction(1, 10**30), y or Fraction(1)
    result = operation(Enclosure(x - width, x + 2 * width), Enclosure(y - width, y))
    assert operation(x, y) in result
    assert result.upper - result.lower < Fraction(1, 10**14)


def test_interchange_keeps_every_digit():
    value = Enclosure(Fraction(1, 3), Fraction(1, 3) + Fraction(1, 10**5000), method="seal")
    copy = pickle.loads(pickle.dumps(value, protocol=0))
    assert (copy.lower, copy.upper, copy.method) == (value.lower, value.upper, "seal")
    with mpmath.workdps(5):
        converted = value.to_mpmath()
    assert abs(converted * 3 - 1) < mpmath.mpf(10) ** -130
    assert eval(repr(value)).digits >= value.digits - 1
    assert "certified digits" in value._repr_html_()
