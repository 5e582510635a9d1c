from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

from ruin_exact import FloatInputWarning, InputError
from ruin_exact.certified.decimals import exact_text, round_significant
from ruin_exact.certified.inputs import Interval, real


@pytest.mark.parametrize(
    "value",
    [
        "1.05",
        "21/20",
        "105%",
        " 1.05e0 ",
        1.05,
        Decimal("1.05"),
        Fraction(21, 20),
        fmpq(21, 20),
        np.float32(1.05),
    ],
)
def test_each_form_is_read_exactly(value):
    assert real(value, "x") == Fraction(21, 20)


def test_integers_and_binary_numbers():
    assert real(np.int64(7), "x") == real(fmpz(7), "x") == real(arb(7), "x") == 7
    assert real(mpmath.mpf(2) ** -70, "x") == Fraction(1, 2**70)


def test_a_ball_keeps_its_radius():
    value = real(arb(1, 0.25), "x")
    assert isinstance(value, Interval)
    assert value.ends[0] <= Fraction(3, 4) < Fraction(5, 4) <= value.ends[1]


def test_a_long_float_warns():
    with pytest.warns(FloatInputWarning, match="premium"):
        assert real(1 / 3, "premium") == Fraction("0.3333333333333333")


@pytest.mark.parametrize(
    "value",
    [float("nan"), float("inf"), "nan", "", "1 2/3", "1/0", "1e999999999", None, True, 1j, [1], arb("nan")],
)
def test_bad_numbers_name_the_argument(value):
    with pytest.raises(InputError, match="premium"):
        real(value, "premium")


@given(st.fractions(), st.integers(1, 40))
def test_text_and_rounding(value, count):
    assert real(exact_text(value), "x") == value
    down, up = (round_significant(value, count, way).value for way in ("down", "up"))
    assert down <= value <= up
    assert up - down <= abs(value) / 10 ** (count - 1)
