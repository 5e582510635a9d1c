"""All the powers G^s, s < count, of one series, for the price of about 2√count products.

With s = i + Bk, G^s is the baby G^i times the giant G^(Bk). One coefficient of every power is then
a matrix product of babies by giants.
"""

import math
from collections.abc import Sequence
from functools import reduce
from itertools import accumulate
from operator import add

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


def coefficient_bound(product_error: arb, index: int, sums: int) -> arb:
    """Error in [z^index] f / (1 - z)^sums, for sums ≤ 2 and an ℓ¹ error in f.

    Up to that index the coefficients of (1 - z)^-sums are at most (index + 1)^(sums - 1).
    """
    return product_error * (index + 1) if sums == 2 and index > 0 else product_error


class _RunningSums:
    """Consecutive windows of series / (1 - z)^sums."""

    def __init__(self, series: FixedSeries, sums: int) -> None:
        self._series, self._carries, self._position = series, [fmpz(0)] * sums, series.start

    def reaches(self, begin: int, end: int) -> bool:
        """Whether a window can hold anything but zeros."""
        return end > self._series.start and (bool(self._carries) or begin < self._series.stop)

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
        return self.diagonals([(offset, count, sums)])[0]

    def diagonals(self, requests: Sequence[tuple[int, int, int]]) -> list[list[arb]]:
        """Several diagonals, which share the work on the babies."""
        block, babies = self._block, self._babies
        if any(offset + count > babies[0].length or count > self.count for offset, count, _ in requests):
            raise IndexError(requests)
        # Column m pairs coefficient m + i of baby i with coefficient offset + Bk - m of giant k.
        readers = [
            (_RunningSums(giant, sums), offset + block * k)
            for offset, count, sums in requests
            for k, giant in enumerate(self._giants[: -(-count // block)])
        ]
        totals = iter(self._products(readers))
        # One bound serves a whole row, from the largest error and norm of a baby.
        worst = (
            reduce(arb.max, (baby.error for baby in babies)),
            reduce(arb.max, (baby.norm for baby in babies)),
        )
        scale, results = -2 * babies[0].bits, []
        for offset, count, sums in requests:
            values: list[arb] = []
            for giant in self._giants[: -(-count // block)]:
                error = product_bound(giant.error, giant.norm, *worst)
                noise = plus_minus(coefficient_bound(error, offset + len(values) + block, sums))
                values += [arb((total, scale)) + noise for total in next(totals)]
            results.append(values[:count])
        return results

    def _products(self, readers: Sequence[tuple[_RunningSums, int]]) -> list[list[fmpz]]:
        """For each giant and top index, its products with all the babies."""
        babies, totals = self._babies, [[fmpz(0)] * self._block for _ in readers]
        lowest = min(baby.start - i for i, baby in enumerate(babies))
        highest = max(baby.stop - i for i, baby in enumerate(babies))
        for begin in track(range(lowest, highest, _CHUNK)[::-1], "coefficients"):
            end = min(begin + _CHUNK, highest)
            rows = {
                position: reader.window(top - end + 1, top - begin + 1)[::-1]
                for position, (reader, top) in enumerate(readers)
                if reader.reaches(top - end + 1, top - begin + 1)
            }
            if rows:
                right = fmpz_mat([baby.window(begin + i, end + i) for i, baby in enumerate(babies)])
                products = (fmpz_mat(list(rows.values())) * right.transpose()).tolist()
                for position, row in zip(rows, products, strict=True):
                    totals[position] = list(map(add, totals[position], row))
        return totals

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
