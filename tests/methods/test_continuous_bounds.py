"""Each truncation of the continuous methods, cut so early that its bound is what encloses the value."""

from fractions import Fraction

import mpmath
import pytest
from flint import acb, acb_poly, arb, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st
from support import assert_bound_dominates, assert_encloses, mp

from ruin_exact import CompoundPoisson, Enclosure, Exponential, Gamma, GammaProcess, Mixture, Uniform
from ruin_exact.certified.ball_roots import convex_slope
from ruin_exact.certified.context import working_precision
from ruin_exact.certified.reals import ball
from ruin_exact.certified.residues import ExponentialSum, poles
from ruin_exact.methods import (
    continuous_seal,
    michna,
    parabola,
    shiu,
    skellam,
    tokens,
    total_claims,
    uniform_seal,
)

ZERO, ONE, TWO = Fraction(0), Fraction(1), Fraction(2)
EXPONENTIAL = CompoundPoisson(Exponential(mean=1), premium=2)
MIXED = CompoundPoisson(Mixture([("1/2", Exponential(rate=1)), ("1/2", Exponential(rate=4))]), premium=2)


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(200):
        yield


def test_skellam_levels_and_masses():
    (value,) = skellam.ruin_by(EXPONENTIAL._reserve, [(TWO, ONE)], levels=7)
    assert_bound_dominates(value, EXPONENTIAL.ruin_probability(2, 1), 0.1)
    for up, down, j in ((30, 40, 3), (9, 1, 20), (900, 1, 0)):
        truth = (
            mpmath.exp(-up - down)
            * (mp(up) / down) ** (mp(j) / 2)
            * mpmath.besseli(j, 2 * mpmath.sqrt(up * down))
        )
        assert_bound_dominates(skellam.skellam_mass(arb(up), arb(down), j, bits=1), truth, truth)


@pytest.mark.parametrize(("u", "t"), [(ZERO, ONE), (Fraction(1, 50), Fraction(300))])
def test_token_tails(u, t):
    model = CompoundPoisson(Gamma(2, rate=2), premium=1)
    (value,) = tokens.ruin_by(model._reserve, [(u, t)], tail_bits=6)
    assert_bound_dominates(value, model.ruin_probability(u, t), 0.1)


def test_the_parabola():
    def transform(s):
        return 1 / (2 * s + 1)

    truth = mpmath.exp(-1) / 2
    assert_bound_dominates(parabola.invert(transform, TWO, arb(0), 6, 1, nodes=200), truth, 0.1)
    assert_bound_dominates(parabola.invert(transform, TWO, arb(0), 60, 1, nodes=25), truth, 0.1)


def test_shius_series():
    truth = MIXED.ruin_probability(2)
    assert_bound_dominates(shiu.alternating_series(MIXED._reserve, TWO, terms=6), truth, 0.1)
    assert_bound_dominates(shiu.convolution_series(MIXED._reserve, TWO, terms=6), truth, 0.1)
    assert_bound_dominates(shiu.alternating_series(MIXED._reserve, TWO, terms=80, bits=-10), truth, 0.9)
    assert_bound_dominates(shiu.positive_series(MIXED._reserve, TWO, terms=15), truth, 0.1)


@pytest.mark.parametrize("time", [3, -3])
def test_total_claims(time):
    truth = MIXED.pseudo_density(2, time)
    few_claims = total_claims.TotalClaims(MIXED._reserve, TWO, Fraction(3), 200, Fraction(3))
    few_claims.count = 20
    assert_bound_dominates(few_claims.value(total_claims.DENSITY, arb(time), arb(2)), truth, 0.1)
    few_orders = total_claims.TotalClaims(MIXED._reserve, TWO, Fraction(3), 1)
    few_orders.count = 200
    assert_bound_dominates(few_orders.value(total_claims.DENSITY, arb(time), arb(2)), truth, 0.5)


def test_uniform_claim_counts():
    model = CompoundPoisson(Uniform(0, 1), rate=5, premium=3)
    assert_bound_dominates(
        uniform_seal.ruin_by(model._reserve, ONE, ONE, count=4), model.ruin_probability(1, 1), 1.1
    )


def test_the_sliver_and_an_inexact_horizon():
    integrand = michna.MichnaIntegrand(arb(2), arb(1))
    truth = GammaProcess(1, 1, premium=2).ruin_probability(1, 1) - Enclosure(arb(-3).exp())
    assert_bound_dominates(integrand.integral(ONE, 60, last=3), truth, 0.1)
    assert integrand.integral(Fraction(101, 100), 60) - integrand.integral(ONE, 60) < integrand.horizon_bound(
        ONE, Fraction(101, 100)
    )


@given(
    st.fractions("1/10", 9, max_denominator=10),
    st.fractions(-9, 9, max_denominator=10),
    st.sampled_from(["1/3", "11/10", 5]),
)
def test_sizes_bound_the_continued_functions(x, y, premium):
    z, c = mpmath.mpc(mp(x), mp(y)), mp(premium)
    box, integrand = acb(ball(x), ball(y)), michna.MichnaIntegrand(ball(Fraction(premium)), arb(1))

    def survival(tau):
        return (
            (c * tau) ** tau
            * mpmath.exp(-c * tau)
            * mpmath.hyp1f1(2, tau + 2, c * tau)
            * mpmath.rgamma(tau + 2)
        )

    assert abs(survival(z)) <= float(integrand.survival_size(box)) * (1 + 1e-12)
    assert abs(survival(-z / 30)) <= float(
        integrand.early_survival_size(abs(box) / 30, abs((-box / 30).log()))
    )
    assert abs(c * (1 + c * z) ** (z - 1) * mpmath.exp(-1 - c * z) * mpmath.rgamma(z)) <= float(
        integrand.crossing_size(box)
    ) * (1 + 1e-12)
    claims = total_claims.TotalClaims(EXPONENTIAL._reserve, ONE, ONE, 10)
    assert abs(mpmath.exp(z - 2 * z) * -z * mpmath.hyp0f1(2, -2 * z * z)) <= float(
        claims.size(total_claims.DENSITY, -box, 2 * box)
    )


@given(
    st.integers(20, 500),
    st.integers(1, 9),
    st.sampled_from([1, -1]),
    st.sampled_from([1, -1]),
    st.sampled_from(["1/3", "11/10", 5]),
)
def test_the_gamma_density_on_a_far_box(centre, radius, across, up, premium):
    z, c = mpmath.mpc(centre + across * radius, up * radius), mp(premium)
    size = michna.MichnaIntegrand(ball(Fraction(premium)), arb(30)).crossing_size(
        acb(arb(centre, radius), arb(0, radius))
    )
    assert (
        abs(c * (30 + c * z) ** (z - 1) * mpmath.exp(-30 - c * z) * mpmath.rgamma(z))
        <= mp(Enclosure(size).upper)
        < mpmath.exp(20 * radius)
    )


def test_multiple_and_complex_poles():
    # 1 / ((s + 1)³ (s² + 1)) inverts to (e^-x (x + 1)² - sin x - cos x) / 4.
    inverse = ExponentialSum(acb_poly([1]), poles(fmpq_poly([1, 1]) ** 3 * fmpq_poly([1, 0, 1])))
    assert_encloses(Enclosure(inverse(arb(2))), (9 * mpmath.exp(-2) - mpmath.sin(2) - mpmath.cos(2)) / 4, 50)


def test_convex_slope():
    assert_bound_dominates(convex_slope(arb.exp, arb(1), arb(1) / 10), mpmath.e, 0.3)


@pytest.mark.parametrize("bits", range(68, 92, 2))
def test_the_phases_and_counts_left_out(bits):
    """Both laws have masses 2^-k here, and are cut after 64 of them at some of these precisions."""
    two_rates = CompoundPoisson(
        Mixture([("1/2", Exponential(rate=1)), ("1/2", Exponential(rate=2))]), premium=0
    )._reserve
    with working_precision(bits):
        assert_bound_dominates(
            shiu._counts_law(EXPONENTIAL._reserve, arb(1), 300)[64], Fraction(1, 2**65), 1e-15
        )
        assert_bound_dominates(tokens._period_law(two_rates, arb(1), 300)[66], Fraction(1, 2**66), 1e-15)


def test_the_part_of_shius_positive_series_below_u(monkeypatch):
    prepared = shiu._prepared
    monkeypatch.setattr(shiu, "_prepared", lambda reserve, u, bits, _: prepared(reserve, u, bits, 5))
    assert_bound_dominates(
        shiu.positive_series(MIXED._reserve, TWO, terms=200), MIXED.ruin_probability(2), 0.1
    )


def test_survival_from_zero_with_few_claims():
    claims = total_claims.TotalClaims(MIXED._reserve, Fraction(4), ONE, 200)
    claims.count = 4
    value = continuous_seal._Integrand(MIXED._reserve, claims, ONE).survival(arb(1))
    assert_bound_dominates(value, MIXED.survival_probability(0, 1), 0.3)


def test_an_inexact_horizon_widens_the_gamma_process(monkeypatch):
    truth = GammaProcess(1, 1, premium=2).ruin_probability(1, 1)
    monkeypatch.setattr(michna.MichnaIntegrand, "horizon_bound", lambda *_: arb(1) / 8)
    assert_bound_dominates(GammaProcess(1, 1, premium=2)._seal(ONE, ONE), truth + "0.1", 0.3)
