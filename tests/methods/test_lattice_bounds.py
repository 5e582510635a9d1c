"""Each truncation of the lattice methods, cut so early that its bound is what encloses the value."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb
from oracles import unit_claims_ruin
from support import THREE_CLAIMS, assert_bound_dominates, mp

from ruin_exact import CompoundPoisson, Discrete, Geometric
from ruin_exact.certified.context import working_precision
from ruin_exact.certified.inputs import Interval
from ruin_exact.certified.reals import endpoints
from ruin_exact.laws.lattice import Lattice
from ruin_exact.methods import crossing_series
from ruin_exact.methods.horizon import late_ruin_bound, long_survival_bound
from ruin_exact.methods.renewal import Renewal
from ruin_exact.methods.reserve import Reserve
from ruin_exact.methods.walk import BinomialWalk
from ruin_exact.models.lattice_kernels import _in_steps

UNIT = CompoundPoisson(Discrete({1: 1}), premium=3)


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(200):
        yield


def test_crossing_series_tail():
    value = crossing_series.ruin_ever(UNIT._reserve.walk, Fraction(3, 2), terms=12)
    assert_bound_dominates(value, unit_claims_ruin("1/3", "3/2"), 1e-2)


def test_tilted_tail():
    with working_precision(60):
        (value,) = Renewal(UNIT._reserve.walk, 40, kept=22).exceeding([39])
    truth = unit_claims_ruin("1/3", 40)
    assert_bound_dominates(value, truth, float(truth) / 10)


def test_dropped_claims(monkeypatch):
    monkeypatch.setattr(Lattice, "reach", lambda *_: 10)
    law = BinomialWalk(Lattice(Geometric("1/2"), Fraction(1))).law(Fraction(1), 20, 100)
    assert_bound_dominates(law[10], Fraction(1, 2**11), 1e-2)


def test_extra_time():
    """A kernel that is exact at the lower end of an inexact horizon must not claim the upper end."""
    reserve = Reserve(Discrete({5: 1}), Fraction(1), Interval(Fraction(1), Fraction(101, 100)))
    kernel = _in_steps(
        reserve, lambda _, points: [1 - (-5 * arb(t.numerator) / t.denominator).exp() for _, t in points]
    )
    assert_bound_dominates(kernel([(Fraction(0), Fraction(1))])[0], 1 - mpmath.exp(-mp("1.01")), 0.1)


@pytest.mark.parametrize("t", [1, 10, 60])
def test_horizon_bounds(t):
    gap = UNIT.ruin_probability(2, digits=60) - UNIT.ruin_probability(2, t, digits=60, method="seal")
    assert (
        gap
        < endpoints(late_ruin_bound(UNIT._cumulant_bound, arb(1), Fraction(2), Fraction(t)))[1]
        < 10**4 * gap
    )
    losing = CompoundPoisson(THREE_CLAIMS, premium=1)
    alive = losing.survival_probability(2, t, method="seal")
    bound = long_survival_bound(losing._cumulant_bound, arb(1) / 4, Fraction(2), Fraction(t))
    assert alive < endpoints(bound)[1] < 10**4 * alive


@pytest.mark.parametrize("model", [UNIT, CompoundPoisson(THREE_CLAIMS, premium=1)])
def test_a_horizon_taken_as_for_ever(model):
    point = (Fraction(2), Fraction(60))
    assert_bound_dominates(
        model._settled([point], Fraction(1), bits=6)[point], model.ruin_probability(*point, digits=55), 0.1
    )
