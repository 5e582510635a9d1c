import pytest

from ruin_exact import InputError, reproduce


def test_every_table_of_rulliere_and_loisel_holds_and_extends_to_120_digits():
    report = reproduce([f"rulliere-loisel-{number}" for number in range(1, 9)], digits=120)
    assert len(report) == 152
    assert report.passed
    assert all(row.certified.digits >= 120 for row in report)


def test_the_wrong_cells_of_lefevre_and_loisel_are_flagged():
    flagged = {
        (row.where["row"], row.where["column"])
        for row in reproduce(["LL1", "Lefèvre-Loisel Table 2"]).failures
    }
    reserves, levels = ("0", "1", "2", "5", "10", "20"), ("99.5%", "97.5%", "95%", "90%")
    assert flagged == {
        *((u, f"P(R_{t}<=0)") for u in reserves for t in (5, 10)),
        *((u, "P(R_1<=0)") for u in ("0", "1", "2", "20")),
        *((level, f"VaR_{t}") for level in levels for t in (5, 10)),
    }


def test_the_command(command):
    assert "rulliere-loisel-8" in command("reproduce")[1]
    status, out, errors = command("reproduce", "lefevre-loisel-2", "--digits", 6, "--format", "csv")
    assert status == 0
    assert "99.5%,VaR_10,13.28,13.2107,0.069,2,fail" in out
    assert "8 fail" in errors
    with pytest.raises(InputError, match="choose from"):
        reproduce("table 99")
