import pytest

CLAIMS = ("--claims", "exponential(mean=1)", "--digits", 12)
ERLANGS = "mixture([(3/8, gamma(1, scale=3)), (4/8, gamma(2, scale=2)), (1/8, gamma(3, scale=1))])"


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (("ruin", *CLAIMS, "--premium", "1.1", "-u", 10, "-t", 10), "0.0319030240905"),
        (("ruin", "--claims", ERLANGS, "--premium", 4, "-u", 0), "7/8"),
        (
            ("ruin", "--claims", "phase-type([1], [[-1]])", "--premium", 2, "-u", 2, "--method", "roots"),
            "0.18393972058572",
        ),
        (("ruin", "--shape", 1, "--scale", 1, "--premium", "1.1", "-u", 5, "-t", 10), "0.08468689185408"),
        (
            ("lundberg", "--claims", "exponential(mean=1e9)", "--loading", "20%", "-u", 0),
            "1.66666666666666666666666666667e-10",
        ),
        (("density", *CLAIMS, "--premium", 1, "-x", 1, "-t", "-1"), "-0.576724807757"),
        (("density", "--claims", "discrete(2: 1)", "--probability", "1/2", "-u", 0, "-x", 2, "-t", 2), "1/4"),
    ],
)
def test_through_the_command(command, arguments, printed):
    status, out, _ = command(*arguments)
    assert status == 0
    assert printed in out
