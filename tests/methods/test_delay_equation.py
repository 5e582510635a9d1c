from fractions import Fraction

import pytest
from support import THREE_CLAIMS, assert_bound_dominates

from ruin_exact import CompoundPoisson, Discrete
from ruin_exact.certified.context import working_precision
from ruin_exact.methods.delay_equation import DelayEquation
from ruin_exact.methods.hazard_steps import HazardSteps


@pytest.mark.parametrize("claims", [THREE_CLAIMS, Discrete({1: 1})])
@pytest.mark.parametrize(("interest", "degree"), [(0, 4), ("1/10", 5), (30, 14)])
def test_the_defect_bounds_polynomials_of_low_degree(claims, interest, degree):
    model, x = CompoundPoisson(claims, premium="5/2", interest=interest), Fraction(17, 7)
    with working_precision(200):
        scale = DelayEquation(model._reserve, degree)
        assert_bound_dominates(
            scale.win_first(Fraction(0), x), model.reach_probability(x, method="bounds"), 0.1
        )
        assert_bound_dominates(scale.hazard(x, 1), model.hazard_rate(x, 1, method="bounds"), 0.1)
        assert_bound_dominates(scale.lose_first(x, x), model.lose_first(x, x, method="bounds", digits=8), 0.1)


def test_what_remains_beyond_a_short_sweep():
    model = CompoundPoisson(THREE_CLAIMS, premium="5/2", interest="1/10")
    with working_precision(200):
        (value,) = DelayEquation(model._reserve).ruin_ever([Fraction(2)], Fraction(14))
    assert_bound_dominates(value, model.ruin_probability(2), 0.1)


def test_the_remainder_of_proposition_5():
    model, x = CompoundPoisson(THREE_CLAIMS, premium="5/2", interest="1/10"), Fraction(17, 7)
    with working_precision(200):
        assert_bound_dominates(
            HazardSteps(model._reserve, 2, 1).win_first(Fraction(0), x), model.reach_probability(x), 1e-2
        )
