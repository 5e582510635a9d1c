import csv
import io
import json
import os
import pty
import signal
import subprocess
import sys

import pytest
from oracles import poisson_ruin
from support import THREE, THREE_CLAIMS, assert_encloses

from ruin_exact import CompoundPoisson, Enclosure, load_results

MODEL = ("--claims", "discrete({1: 1/2, 2: 0.3, 5: 20%})", "--premium", "2.5")


def test_json_holds_the_value(command):
    status, out, _ = command("ruin", *MODEL, "-u", "9.25", "-t", "7.3", "--digits", 100, "--format", "json")
    data = json.loads(out)
    (row,) = data["results"]
    assert (status, data["format"], row["u"], row["t"], row["method"]) == (0, 1, "9.25", "7.3", "seal")
    assert_encloses(
        Enclosure(row["lower"], row["upper"]), poisson_ruin(THREE, 1, "2.5", "9.25", "7.3"), row["digits"]
    )
    assert row["digits"] >= 100


def test_lists_ranges_and_formats(command):
    arguments = ("ruin", *MODEL, "-u", "0:1:0.5,7", "-u", "9", "-t", "1,inf", "--digits", 5)
    rows = list(csv.DictReader(io.StringIO(command(*arguments, "--format", "csv")[1])))
    assert [row["u"] for row in rows[::2]] == ["0", "0.5", "1", "7", "9"]
    assert (rows[1]["t"], rows[1]["ruin_probability"], rows[1]["exact"]) == ("inf", "0.84", "21/25")
    assert len(command(*arguments)[1].splitlines()) == 11
    assert r"$0$ & $\infty$ & $0.84$" in command(*arguments, "--format", "latex")[1]


def test_binomial_exact(command):
    out = command("ruin", "--claims", "discrete(2: 1)", "--probability", "1/5", "-u", 2, "--method", "exact")[
        1
    ]
    assert out.split()[-1] == "1/64"


def test_a_claims_file_and_saved_results(command, tmp_path):
    (tmp_path / "claims.csv").write_text(
        "Year,Loss\n" + "".join(f"2020,{x}\n" for x in [0.5] * 5 + [1.2] * 3 + [4.01] * 2)
    )
    flags = ("--claims-file", tmp_path / "claims.csv", "--column", "loss", "--step", 1, "--rounding", "up")
    saved = tmp_path / "out.json"
    assert (
        command("ruin", *flags, "--premium", 3, "-u", "0,2", "-t", "1,inf", "--format", "json", "-o", saved)[
            0
        ]
        == 0
    )
    results = load_results(saved)
    assert results.model == CompoundPoisson(THREE_CLAIMS, premium=3)
    assert (results[2].u, results[2].t, results[3].t) == (2, 1, None)
    assert_encloses(results[2].value, poisson_ruin(THREE, 1, 3, 2, 1), 30)
    assert results.render("json") == saved.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--premium", 1, "-u", 1), "--claims"),
        ((*MODEL, "--loading", "5%", "-u", 1), "both"),
        ((*MODEL, "-u", "abc"), "-u"),
        ((*MODEL, "-u", "0:1e12"), "more than"),
        ((*MODEL, "-u", 1, "--digits", 10**7), "digits"),
        ((*MODEL, "-u", "1e9"), "limit"),
        ((*MODEL, "-u", 1, "--method", "magic"), "choose from"),
        ((*MODEL, "-u", 1, "--ruin-at-zero"), "does not apply"),
        ((*MODEL, "-u", 1, "--rounding", "up"), "--step"),
        ((*MODEL, "-u", 1, "-o", "no/such/folder.csv"), "cannot write"),
        (("--claims", "__import__('os')", "--premium", 1, "-u", 1), "--claims"),
        (("--claims", "exponential(1)", "--premium", 1, "-u", 1), "mean="),
        (("--claims-file", "no such file", "--premium", 1, "-u", 1), "cannot read"),
    ],
)
def test_bad_input_is_status_2_and_no_output(command, arguments, message):
    status, out, errors = command("ruin", *arguments)
    assert (status, out) == (2, "")
    assert message in errors


def test_digits_out_of_reach_is_status_3(command):
    status, out, errors = command(
        "ruin",
        "--claims",
        "discrete(1.000000001: 1/2, 2: 1/2)",
        "--premium",
        2,
        "-u",
        3,
        "-t",
        1,
        "--digits",
        40,
    )
    assert (status, out) == (3, "")
    assert "best found" in errors


def test_long_work_shows_progress_on_a_terminal_and_stops_at_ctrl_c(tmp_path):
    ours, theirs = pty.openpty()
    arguments = ["ruin", *MODEL, "-u", "900", "-t", "400", "--method", "picard-lefevre", "--digits", "1000"]
    process = subprocess.Popen(
        [sys.executable, "-m", "ruin_exact", *arguments, "-o", str(tmp_path / "out")],
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    os.close(theirs)
    shown = b""
    while b"%" not in shown:
        shown += os.read(ours, 1000)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130
    assert b"Traceback" not in os.read(ours, 100_000)
    assert not list(tmp_path.iterdir())
    os.close(ours)
