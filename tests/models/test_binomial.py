import pickle
from fractions import Fraction

import mpmath
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st
from oracles import binomial_ruin, surviving_paths
from support import PERIOD, PERIOD_CLAIMS, assert_agree, assert_encloses, mp

from ruin_exact import CompoundBinomial, Discrete, Geometric, InputError, Poisson, UnsupportedError

laws = st.dictionaries(st.integers(0, 5), st.integers(1, 9), min_size=1).map(
    lambda weights: {amount: Fraction(weight, sum(weights.values())) for amount, weight in weights.items()}
)
reserves = st.fractions(0, 6, max_denominator=2)


@given(laws, reserves, st.integers(1, 9), st.booleans())
def test_finite_formulas_are_the_fraction_that_paths_give(masses, u, t, at_zero):
    model, truth = (
        CompoundBinomial(Discrete(masses), ruin_at_zero=at_zero),
        binomial_ruin(masses, u, t, at_zero),
    )
    methods = ["exact", "seal"] + (["picard-lefevre"] + ["takacs"] * (u == 0)) * (0 in masses)
    for method in methods:
        assert model.ruin_probability(u, t, method=method).exact == truth
    assert_encloses(model.ruin_probability(u, t, digits=50), truth, 50)
    assert_encloses(model.survival_probability(u, t, digits=50), 1 - truth, 50)
    assert model.ruin_time_probability(u, t).exact == truth - binomial_ruin(masses, u, t - 1, at_zero)


@given(laws, st.integers(0, 4), st.integers(0, 12), st.integers(1, 7), st.booleans())
def test_non_crossing_and_ballot(masses, u, n, t, at_zero):
    model = CompoundBinomial(Discrete(masses), ruin_at_zero=at_zero)
    for method in ["seal"] + ["picard-lefevre"] * (0 in masses):
        found = model.non_crossing_probability(u, n, t, method=method)
        assert found.exact == surviving_paths(masses, u, t, at_zero).get(n, 0)
    assert model.ballot_probability(n, t).exact == surviving_paths(masses, 0, t, True).get(n, 0)


@pytest.mark.parametrize("method", ["auto", "exact", "recursion", "finite-sum", "series"])
@pytest.mark.parametrize("u", [0, 1, 17])
def test_gamblers_ruin(method, u):
    strict, weak = (CompoundBinomial(Discrete({2: 1}), "1/5", at_zero) for at_zero in (False, True))
    assert_encloses(strict.ruin_probability(u, digits=60, method=method), Fraction(1, 4) ** (u + 1), 60)
    assert_encloses(
        weak.ruin_probability(u, digits=60, method=method), Fraction(1, 4) ** u if u else Fraction(2, 5), 60
    )


@pytest.mark.parametrize("method", ["auto", "exact", "finite-sum"])
def test_geometric_claims_far_in_the_tail(method):
    # Sundt and dos Reis (2007), case 3 of Corollary 1.
    p, alpha, u = Fraction(1, 4), Fraction(1, 10), 460
    found = CompoundBinomial(Geometric(1 - alpha, start=1), p).ruin_probability(u, digits=100, method=method)
    assert_encloses(found, p / (1 - alpha) * (alpha / (1 - p)) ** (u + 1), 100)
    assert found < "1e-400"


def test_irrational_claims_give_balls_by_every_method():
    model = CompoundBinomial(Poisson("1/2"))
    for t in (None, 12):
        for method in set(model.methods(t is not None)) - {"exact", "corollary-1"}:
            assert_agree(model.ruin_probability(0, t, method=method), model.ruin_probability(0, t), 30)
    with pytest.raises(UnsupportedError, match="rational"):
        model.ruin_probability(3, 4, method="exact")


@pytest.mark.parametrize(
    ("masses", "at_zero", "u", "truth"),
    [
        ({1: 1}, False, 0, 0),
        ({1: 1}, True, 0, 1),
        ({1: 1}, True, 1, 0),
        ({0: 1}, True, 0, 0),
        ({0: "2/3", 1: "1/3"}, True, 0, Fraction(1, 3)),
        ({0: "1/2", 2: "1/2"}, False, 50, 1),
        ({3: 1}, False, 50, 1),
    ],
)
def test_degenerate_walks(masses, at_zero, u, truth):
    assert CompoundBinomial(Discrete(masses), ruin_at_zero=at_zero).ruin_probability(u).exact == truth


def test_pseudo_masses_at_any_time():
    model = CompoundBinomial(PERIOD_CLAIMS)
    backward = [value.exact for value in model.pseudo_masses(range(6), -1)]
    assert backward[3] == Fraction(10, 81)  # positive, though Lefèvre and Loisel expect it negative
    assert [sum(backward[n - k] * p for k, p in PERIOD.items() if k <= n) for n in range(6)] == [
        1,
        0,
        0,
        0,
        0,
        0,
    ]
    assert_encloses(model.pseudo_mass(1, "1/2", digits=100), mp("1/10") / mp("3/5") ** 0.5, 100)
    assert_encloses(model.pseudo_mass(1, arb.pi, digits=100), mpmath.pi * mp("3/5") ** mpmath.pi / 3, 100)


def test_long_horizons():
    model = CompoundBinomial(PERIOD_CLAIMS)
    assert_agree(model.ruin_probability(5, 600), model.ruin_probability(5, 600, method="exact"), 30)
    assert_agree(model.ruin_probability(5, 10**12), model.ruin_probability(5, method="exact"), 30)
    assert model.ruin_probability(5, "3.9", method="exact").exact == binomial_ruin(PERIOD, 5, 3)


def test_value_semantics_and_errors():
    model = CompoundBinomial(PERIOD_CLAIMS, "1/2", ruin_at_zero=True)
    assert pickle.loads(pickle.dumps(model)) == model == eval(repr(model))
    with pytest.raises(AttributeError):
        model.extra = 1
    with pytest.raises(InputError, match="discretize"):
        CompoundBinomial(Discrete({"1/2": 1}))
    with pytest.raises(UnsupportedError, match="choose from auto, renewal"):
        model.ruin_probability(1, method="seal")
