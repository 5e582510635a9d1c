"""A row vector carried along by the exponential of a matrix."""

from fractions import Fraction

from flint import arb, arb_mat

from ruin_exact.certified.limits import require_resources
from ruin_exact.certified.reals import ball

_KEPT_ROWS, _KEPT_STEPS = 4, 16


def row(values: list[arb]) -> arb_mat:
    return arb_mat(1, len(values), values)


def column(values: list[arb]) -> arb_mat:
    return arb_mat(len(values), 1, values)


def solved(matrix: arb_mat, right: arb_mat) -> arb_mat:
    """matrix⁻¹ right, with NaN entries where the precision cannot show that it exists."""
    return matrix.solve(right, nonstop=True)


class Flow:
    """start × exp(matrix × x), at one precision. Evenly spaced x cost one exponential in all."""

    def __init__(self, start: arb_mat, matrix: arb_mat) -> None:
        self.start, self.matrix = start, matrix
        self._rows: dict[Fraction, arb_mat] = {}
        self._steps: dict[Fraction, arb_mat] = {}

    def step(self, gap: Fraction) -> arb_mat:
        if gap not in self._steps:
            require_resources(operations=self.matrix.nrows() ** 3 * (2 + int(gap).bit_length() / 10))
            if len(self._steps) >= _KEPT_STEPS:
                self._steps.clear()
            self._steps[gap] = (self.matrix * ball(gap)).exp()
        return self._steps[gap]

    def at(self, x: Fraction) -> arb_mat:
        if x not in self._rows:
            before = max((known for known in self._rows if known < x), default=Fraction(0))
            self._rows[x] = self._rows.get(before, self.start) * self.step(x - before) if x else self.start
            if len(self._rows) > _KEPT_ROWS:
                del self._rows[next(iter(self._rows))]
        return self._rows[x]


def integrating(start: arb_mat, matrix: arb_mat, constant: arb) -> Flow:
    """The flow with one more coordinate: `constant` plus the integral of the sum of the others."""
    widened = arb_mat([[*line, arb(1)] for line in matrix.tolist()] + [[arb(0)] * (matrix.nrows() + 1)])
    return Flow(row([*start.entries(), constant]), widened)
