"""All the powers G^s, s < count, of one series, for the price of about 2√count products.

With s = i + Bk, G^s is the baby G^i times the giant G^(Bk). One coefficient of every power is then
a matrix product of babies by giants.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

from flint import arb, fmpz, fmpz_mat

from ruin_exact.certified.fixed import FixedSeries, product_bound
from ruin_exact.certified.progress import track
from ruin_exact.certified.reals import plus_minus

# Columns per matrix product. It bounds the memory, and how long Ctrl-C waits.
_CHUNK = 1024


def _successive_powers(base: FixedSeries, count: int) -> list[FixedSeries]:
    powers = [base.constant(arb(1)), base]
    for exponent in track(range(2, count), "powers of the claims"):
        # A square is cheaper than a product; otherwise the base is the shortest factor.
        half = powers[exponent // 2]
        square = exponent % 2 == 0 and half.poly.length() < 2 * base.poly.length()
        powers.append(half * half if square else powers[-1] * base)
    return powers[:count]


def coefficient_bound(first: FixedSeries, second: FixedSeries, index: int, sums: int) -> arb:
    """Error in [z^index] first × second / (1 - z)^sums.

    Up to that index the coefficients of (1 - z)^-sums are at most (index + 1)^(sums - 1).
    """
    return product_bound(first, second) * arb(max(index, 0) + 1) ** max(sums - 1, 0)


class _RunningSums:
    """Consecutive windows of series / (1 - z)^sums."""

    def __init__(self, series: FixedSeries, sums: int) -> None:
        self._series, self._carries, self._position = series, [fmpz(0)] * sums, series.start

    def window(self, begin: int, end: int) -> list[fmpz]:
        if not self._carries or end <= self._position:
            return self._series.window(begin, end)
        first = min(begin, self._position)
        values = self._series.window(first, end)
        for level, carry in enumerate(self._carries):
            values = list(accumulate(values, initial=carry))[1:]
            self._carries[level] = values[-1]
        self._position = end
        return values[begin - first :]


class PowerTable:
    def __init__(self, base: FixedSeries, count: int) -> None:
        self.count = count
        self._block = math.isqrt(count - 1) + 1
        *self._babies, stride = _successive_powers(base, self._block + 1)
        self._giants = _successive_powers(stride, -(-count // self._block))

    def power(self, exponent: int) -> FixedSeries:
        giant, baby = divmod(exponent, self._block)
        return self._giants[giant] * self._babies[baby]

    def times(self, front: FixedSeries) -> "PowerTable":
        """The table of front × G^s."""
        table = object.__new__(PowerTable)
        table.count, table._block, table._giants = self.count, self._block, self._giants
        table._babies = [front * baby for baby in track(self._babies, "powers of the claims")]
        return table

    def diagonal(self, offset: int, count: int, sums: int = 0) -> list[arb]:
        """[z^(offset + s)] G^s / (1 - z)^sums for s < count."""
        block, babies = self._block, self._babies
        giants = self._giants[: -(-count // block)]
        if offset + count > babies[0].length or count > self.count:
            raise IndexError(offset + count)
        # Column m pairs coefficient m + i of baby i with coefficient offset + Bk - m of giant k.
        lowest = min(baby.start - i for i, baby in enumerate(babies))
        highest = max(baby.stop - i for i, baby in enumerate(babies))
        running = [_RunningSums(giant, sums) for giant in giants]
        totals = [[fmpz(0)] * block for _ in giants]
        for begin in track(range(lowest, highest, _CHUNK)[::-1], "coefficients"):
            end = min(begin + _CHUNK, highest)
            rows: dict[int, list[fmpz]] = {}
            for k, giant in enumerate(giants):
                low, high = offset + block * k - end + 1, offset + block * k - begin + 1
                if high > giant.start and (sums or low < giant.stop):
                    rows[k] = running[k].window(low, high)[::-1]
            if not rows:
                continue
            left = fmpz_mat(list(rows.values()))
            right = fmpz_mat([baby.window(begin + i, end + i) for i, baby in enumerate(babies)])
            for k, row in zip(rows, (left * right.transpose()).tolist(), strict=True):
                totals[k] = [old + new for old, new in zip(totals[k], row, strict=True)]
        values = []
        for s in range(count):
            k, i = divmod(s, block)
            error = coefficient_bound(giants[k], babies[i], offset + s, sums)
            values.append(arb((totals[k][i], -2 * babies[i].bits)) + plus_minus(error))
        return values

    def weighted_sum(self, weights: Sequence[arb]) -> FixedSeries:
        """Σ_s weights[s] z^(n - s) G^s, with n = len(weights) - 1 and non-negative weights."""
        like, last = self._babies[0], len(weights) - 1
        result = like.constant(arb(0))
        for first in track(range(0, last + 1, self._block), "sum over crossings"):
            top = min(first + self._block - 1, last)
            inner = like.combination(
                [(weights[s], self._babies[s - first].shifted(top - s)) for s in range(first, top + 1)]
            )
            part = inner.shifted(last - top) * self._giants[first // self._block]
            result = like.combination([(arb(1), result), (arb(1), part)])
        return result
