import pytest

PAPER = (
    "--claims",
    "exponential(mean=1)",
    "--step",
    1,
    "--premium",
    "1.05",
    "--interest",
    "0.05",
    "--digits",
    10,
)


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (("-u", 5, "-v", 4), "0.8230914533"),
        (("-u", 5, "-v", 4, "--quantity", "lose"), "0.1769085467"),
        (("-u", 5, "-v", 4, "--u-derivative", 1), "0.05509201696"),
        (("-u", "0:10", "--quantity", "reach", "-n", 2, "-r", 30), "0.1977820215"),
        (("-u", 5, "--quantity", "hazard", "--derivative", 2), "0.004781759781"),
    ],
)
def test_figures_of_rulliere_and_loisel(command, arguments, printed):
    status, out, _ = command("win-first", *PAPER, *arguments)
    assert status == 0
    assert printed in out


def test_indicators_and_dividends(command):
    assert (
        "4.000000"
        in command("win-first", *PAPER, "-u", 5, "--quantity", "target", "--epsilon", "0.17690854674")[1]
    )
    status, out, errors = command(
        "dividends", *PAPER[:6], "--interest", "1.2", "-u", 5, "-v", 4, "--periods", 0
    )
    assert status == 0
    assert "0.00269851622281" in out
    assert "infinite" in errors


@pytest.mark.parametrize(
    "arguments",
    [("-u", 1), ("-u", 1, "-v", 1, "--derivative", 1), ("-u", 1, "-v", 1, "--quantity", "approximation")],
)
def test_flags_that_do_not_fit(command, arguments):
    status, _, errors = command("win-first", *PAPER, *arguments)
    assert status == 2
    assert "--quantity" in errors
