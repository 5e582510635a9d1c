from collections import Counter

import pytest
from campaign import run_case


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_a_slice_of_the_campaign(first):
    compared = sum(map(run_case, range(first, first + 20)), Counter())
    assert compared.total() > 20
