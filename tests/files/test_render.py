import csv
import io

from ruin_exact.files.render import aligned, as_csv, as_latex

HOSTILE = ["=SUM(A1)", "\x1b[2J", r"\input{x} 50% $", "-1.5e-3", "@x\ny"]


def test_users_text_stays_text():
    assert next(csv.reader(io.StringIO(as_csv(HOSTILE, [])))) == [
        "'=SUM(A1)",
        r"\x1b[2J",
        HOSTILE[2],
        "-1.5e-3",
        r"'@x\ny",
    ]
    assert aligned(HOSTILE, [])[:-1].isprintable()
    latex = as_latex(HOSTILE, [])
    assert r"\textbackslash{}input\{x\} 50\% \$" in latex
    assert r"$-1.5 \times 10^{-3}$" in latex
