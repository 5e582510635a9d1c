"""With few cells, the two laws' curves must still lie on either side of the true one."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ruin_exact import Discrete, Uniform
from ruin_exact.methods.rounded import rounded_both_ways
from ruin_exact.methods.stop_loss_order import RATE_FACTOR, stop_loss_bracket

samples = (
    st.lists(st.fractions(0, 6, max_denominator=9), min_size=1, max_size=6)
    .filter(any)
    .map(Discrete.from_sample)
)
laws = samples | st.sampled_from([Uniform(0, 2), Uniform("1/3", 9), Uniform(0, 5).layer(1, 2)])


@pytest.mark.parametrize("bits", [6, 60])
@given(laws, st.fractions("1/4", 2, max_denominator=4), st.integers(1, 8))
def test_the_laws_lie_below_and_above(bits, law, step, cells):
    below, above = stop_loss_bracket(law, step, cells, bits)
    down, up = rounded_both_ways(law, step, cells, bits, whole_mean=True)
    for x in (step * k / 8 for k in range(8 * cells + 1)):
        assert RATE_FACTOR * below._stop_loss(x) <= law._stop_loss(x) <= RATE_FACTOR * above._stop_loss(x)
        assert down._survival(x) <= law._survival(x) <= up._survival(x)
        assert law.discretize(step, "up")._stop_loss(x) <= up._stop_loss(x)
