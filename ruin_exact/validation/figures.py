"""Figures 2 to 7 of Rullière and Loisel (2005)."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from ruin_exact.files.plots import Chart, Curve
from ruin_exact.validation.papers import paper_model

_DIGITS = 8
_PER_CELL = 20
_JUST_BEFORE = Fraction(1, 10**9)


def _hazard(interest: str, derivative: int) -> Chart:
    """μ is smooth within each cell and jumps at its end, so each cell is a piece of its own."""
    model, pieces = paper_model(interest), []
    for cell in range(10):
        xs = [*(cell + Fraction(k, _PER_CELL) for k in range(_PER_CELL)), cell + 1 - _JUST_BEFORE]
        pieces.append(list(zip(xs, model.hazard_table(xs, derivative, digits=_DIGITS), strict=True)))
    name = "μ′(x)" if derivative else "μ(x)"
    return Chart(f"{name} for δ = {interest}", "x", name, [Curve("", pieces, closed=0)])


def _reach() -> Chart:
    xs, curves = [Fraction(k, _PER_CELL) for k in range(20 * _PER_CELL + 1)], []
    for interest in ("0", "0.05"):
        (values,) = paper_model(interest).win_first_table([0], xs, digits=_DIGITS)
        curves.append(Curve(f"δ = {interest}", [list(zip(xs, values, strict=True))]))
    return Chart("The probability of reaching u from 0 before ruin", "u", "S(u)", curves)


def _dividends() -> Chart:
    premiums = [Fraction(k, 40) for k in range(20, 61)]
    means = [paper_model("0.05", c).dividends(5, 4).expected_accumulated(digits=_DIGITS) for c in premiums]
    return Chart(
        "Mean dividends for δ = 0.05, u = 5, v = 4",
        "premium rate c",
        "E[T]",
        [Curve("", [list(zip(premiums, means, strict=True))])],
    )


FIGURES: dict[str, tuple[str, Callable[[], Chart]]] = {
    "figure-2": ("The hazard rate, interest 0", partial(_hazard, "0", 0)),
    "figure-3": ("The hazard rate, interest 0.05", partial(_hazard, "0.05", 0)),
    "figure-4": ("The hazard rate's slope, interest 0", partial(_hazard, "0", 1)),
    "figure-5": ("The hazard rate's slope, interest 0.05", partial(_hazard, "0.05", 1)),
    "figure-6": ("S, interest 0 and 0.05", _reach),
    "figure-7": ("Mean dividends against the premium", _dividends),
}
