import pytest
from flint import arb, arb_poly

from ruin_exact.certified.context import working_precision
from ruin_exact.certified.online import OnlineConvolution


@pytest.mark.parametrize(
    ("weight", "geometric"),
    [
        (lambda j: j % 7 + 1, None),
        (lambda j: int(j in (1, 64, 100, 255)), None),
        (lambda j: 5 if j < 3 else 2**j, (3, arb(2))),
    ],
)
def test_it_equals_the_direct_sum(weight, geometric):
    with working_precision(500):
        online = OnlineConvolution(lambda count: [arb(weight(j)) for j in range(count)], geometric)
        for k in range(1, 300):
            online.push(arb_poly([k, 1]))
            assert online.current[0] == sum(weight(j) * (k - j + 1) for j in range(1, k + 1))
            assert online.current[1] == sum(weight(j) for j in range(1, k + 1))
