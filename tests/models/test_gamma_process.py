from fractions import Fraction

import mpmath
import pytest
from flint import arb
from oracles import inverted
from support import assert_agree, assert_encloses, mp

from ruin_exact import CompoundPoisson, Gamma, GammaProcess

MODEL = GammaProcess(1, 1, premium="1.1")


def theorem_4(c, u, t):
    def cdf(time, x):
        return mpmath.gammainc(time, 0, x, regularized=True)

    def survival(tau):
        return cdf(tau, c * tau) - cdf(tau + 1, c * tau) / c

    def integrand(s):
        return c * survival(t - s) * (u + c * s) ** (s - 1) * mpmath.exp(-u - c * s) * mpmath.rgamma(s)

    return 1 - cdf(t, u + c * t) + mpmath.quad(integrand, [0, t / 2, t]) if u else 1 - survival(t)


@pytest.mark.parametrize(
    ("premium", "u", "t"), [("1.1", 0, 10), ("1.1", 5, 10), ("0.5", "0.01", "0.3"), (20, 3, 1)]
)
def test_michnas_theorem(premium, u, t):
    with mpmath.workdps(45):
        truth = theorem_4(mp(premium), mp(u), mp(t))
    model = GammaProcess(1, 1, premium=premium)
    assert_encloses(model.ruin_probability(u, t), truth, 30)
    assert_agree(model.ruin_probability(u, t, digits=100), model.ruin_probability(u, t), 30)


def test_for_ever_and_edges():
    truth = inverted(lambda s: 1 / s - mp("0.1") / (mp("1.1") * s - mpmath.log(1 + s)), 5, 100)
    assert_encloses(MODEL.ruin_probability(5, digits=100), truth, 100)
    assert MODEL.ruin_probability(0).exact == Fraction(10, 11)
    assert GammaProcess(1, 1, loading=0).ruin_probability(5).exact == 1
    assert_encloses(GammaProcess(1, 1, premium=0).ruin_probability(2, 1), mpmath.exp(-2), 30)
    assert_agree(MODEL.ruin_probability(5, 10**9), MODEL.ruin_probability(5), 30)


def test_units():
    assert_agree(
        GammaProcess(4, 1000, loading="10%").ruin_probability(5000, "2.5"), MODEL.ruin_probability(5, 10), 30
    )
    assert_agree(
        GammaProcess(arb.pi, 1, loading="10%").ruin_probability(5, 1), MODEL.ruin_probability(5, arb.pi), 30
    )


@pytest.mark.parametrize("t", [None, 1])
def test_compound_poisson_approximations_converge_to_it(t):
    """Gamma(1/n) claims at rate n have a Lévy measure that tends to the gamma process's."""
    limit = MODEL.ruin_probability(2, t)
    models = [CompoundPoisson(Gamma(Fraction(1, n), rate=1), rate=n, premium="1.1") for n in (2, 8, 32)]
    gaps = [abs(model.ruin_probability(2, t, digits=8) - limit) for model in models]
    assert gaps[0] > 3 * gaps[1] > 9 * gaps[2] > 0
    assert gaps[2] < "0.01"
