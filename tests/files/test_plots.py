import pytest
from support import PERIOD_CLAIMS

from ruin_exact import CompoundBinomial, CompoundPoisson, Exponential, InputError, plot_ruin
from ruin_exact.validation.figures import FIGURES

MODEL = CompoundPoisson(Exponential(mean=1), premium=2)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_formats_through_the_command(command, tmp_path, suffix, start):
    path = tmp_path / f"psi.{suffix}"
    assert (
        command(
            "plot", "--claims", "exponential(mean=1)", "--premium", 2, "-u", "0,5", "-t", "0:5", "-o", path
        )[0]
        == 0
    )
    assert path.read_bytes().startswith(start)


def test_jumps_are_not_joined():
    model = CompoundBinomial(PERIOD_CLAIMS)
    lines = [line for line in plot_ruin(model, [0, 4]).axes[0].lines if len(line.get_xdata()) > 1]
    assert [list(line.get_xdata()) for line in lines] == [[0, 1], [1, 2], [2, 3], [3, 4]]
    assert [list(line.get_ydata()) for line in lines] == [
        [float(model.ruin_probability(u))] * 2 for u in range(4)
    ]
    first, second = FIGURES["figure-2"][1]().curves[0].pieces[:2]
    assert first[-1][1] - second[0][1] > "0.2"


def test_a_log_scale_goes_below_the_smallest_float():
    (line,) = plot_ruin(MODEL, [0, 4000], log=True).axes[0].lines
    assert line.get_ydata()[-1] == pytest.approx(-868.89, abs=0.01)


@pytest.mark.parametrize("name", FIGURES)
def test_the_papers_figures(command, tmp_path, name):
    assert command("reproduce", name, "-o", tmp_path / "figure.svg")[0] == 0
    assert "<path" in (tmp_path / "figure.svg").read_text()


def test_bad_requests(tmp_path):
    with pytest.raises(InputError, match="png"):
        plot_ruin(MODEL, [0, 1], path=tmp_path / "psi.bmp")
    with pytest.raises(InputError, match="range"):
        plot_ruin(MODEL, [1])
