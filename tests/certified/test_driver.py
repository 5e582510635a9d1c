import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from flint import arb, ctx
from support import THREE_CLAIMS, assert_agree, assert_encloses

from ruin_exact import CompoundPoisson, InputError, PrecisionError
from ruin_exact.certified.driver import certify


def test_cancellation_costs_only_precision():
    result = certify(lambda: (arb(10) ** -500).exp() - 1, 50, "test")
    assert_encloses(result, mpmath.expm1(mpmath.mpf(10) ** -500), 50)


def test_a_wide_parameter_ends_with_the_best_enclosure():
    with pytest.raises(PrecisionError, match="radius") as caught:
        CompoundPoisson(THREE_CLAIMS, rate=arb(1, 1e-12), premium=3).ruin_probability(2, 2, digits=40)
    assert 8 < caught.value.best.digits < 14
    assert CompoundPoisson(THREE_CLAIMS, premium=3).ruin_probability(2, 2).lower in caught.value.best


@pytest.mark.parametrize("digits", [0, -1, 1.5, 10**6, "many", True])
def test_digits_are_checked(digits):
    with pytest.raises(InputError, match="digits"):
        CompoundPoisson(THREE_CLAIMS, premium=3).ruin_probability(-1, digits=digits)


def test_settings_are_neither_used_nor_changed_from_any_thread():
    model = CompoundPoisson(THREE_CLAIMS, premium=3)
    before, reference = (ctx.prec, ctx.cap, mpmath.mp.prec), model.ruin_probability(7, 9, digits=250)
    with ThreadPoolExecutor(6) as pool:
        counts = [5, 200, 30] * 8
        results = list(pool.map(lambda digits: model.ruin_probability(7, 9, digits=digits), counts))
    for digits, result in zip(counts, results, strict=True):
        assert_agree(result, reference, digits)
    assert (ctx.prec, ctx.cap, mpmath.mp.prec) == before


def test_the_package_loads_no_numpy():
    script = (
        "import sys; from ruin_exact import *; sys.exit('numpy' in sys.modules or 'mpmath' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
