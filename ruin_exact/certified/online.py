"""Convolution of known weights with a sequence of polynomials that arrive one at a time."""

from collections import defaultdict
from collections.abc import Callable
from itertools import zip_longest

from flint import arb, arb_poly

# Lags below this are summed directly. Longer ones go in blocks that double, one product per coefficient.
_DIRECT_LAGS = 64


class OnlineConvolution:
    """After x_0, ..., x_(k-1) are pushed, `current` is Σ_{j ≥ 1} w_j x_(k-j).

    `weights(n)` gives the first n weights, or fewer if the rest are 0. `geometric` is (s, q) if
    w_(j+1) = q w_j for j ≥ s ≥ 1.
    """

    def __init__(self, weights: Callable[[int], list[arb]], geometric: tuple[int, arb] | None = None) -> None:
        self._weights, self._geometric = weights, geometric
        self._terms: list[arb_poly] = []
        self._ahead: dict[int, arb_poly] = defaultdict(arb_poly)
        self._geometric_sum = arb_poly()
        self._known_to = _DIRECT_LAGS if geometric is None else geometric[0] + 1
        self._known = weights(self._known_to)
        self._direct = self._nonzero(1, _DIRECT_LAGS if geometric is None else geometric[0])
        self.current = arb_poly()

    def _nonzero(self, first: int, stop: int) -> list[tuple[int, arb]]:
        return [
            (lag, weight) for lag, weight in enumerate(self._known[first:stop], first) if not weight.is_zero()
        ]

    def push(self, term: arb_poly) -> None:
        terms = self._terms
        terms.append(term)
        count = len(terms)
        if self._geometric is None:
            size = _DIRECT_LAGS
            while count % size == 0:
                self._spread(size)
                size *= 2
        elif count >= (start := self._geometric[0]):
            self._geometric_sum = (
                self._geometric_sum * self._geometric[1] + terms[-start] * self._known[start]
            )
        result = self._ahead.pop(count, self._geometric_sum)
        for lag, weight in self._direct:
            if lag > count:
                break
            result = result + terms[-lag] * weight
        self.current = result

    def _spread(self, size: int) -> None:
        """Add what the last `size` terms contribute at the lags from size to 2 size - 1."""
        if self._known_to < 2 * size:
            self._known_to, self._known = 2 * size, self._weights(2 * size)
        count, block, lags = len(self._terms), self._terms[-size:], self._nonzero(size, 2 * size)
        if len(lags) < _DIRECT_LAGS // 2:
            for lag, weight in lags:
                for position, term in enumerate(block, count - size + lag):
                    self._ahead[position] += term * weight
            return
        kernel, zero = arb_poly(self._known[size : 2 * size]), arb(0)
        columns = zip_longest(*(term.coeffs() for term in block), fillvalue=zero)
        products = [(arb_poly(list(column)) * kernel).coeffs() for column in columns]
        for position, row in enumerate(zip_longest(*products, fillvalue=zero), count):
            self._ahead[position] += arb_poly(list(row))
