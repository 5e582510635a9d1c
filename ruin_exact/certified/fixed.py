"""Power series with non-negative coefficients, in fixed point, with a proved ℓ¹ error.

Integer products cost the same however fast the coefficients decay, and negligible coefficients
drop out by themselves. Every bound here uses ‖fg‖ ≤ ‖f‖ ‖g‖ for the sum ‖·‖ of absolute values.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import sub

from flint import arb, arb_series, ctx, fmpz, fmpz_poly

from ruin_exact.certified.context import extra_precision, series_length
from ruin_exact.certified.progress import track
from ruin_exact.certified.reals import log2_estimate, plus_minus

_SHORT_SERIES = 256


def ulp(bits: int) -> arb:
    return arb((1, -bits))


def rounding_bound(count: int, bits: int) -> arb:
    """Cutting `count` coefficients to `bits` bits moves the series by less than count × 2^-bits."""
    return count * ulp(bits)


def product_bound(first_error: arb, first_norm: arb, second_error: arb, second_norm: arb) -> arb:
    """‖fg - f̃g̃‖ ≤ ‖f - f̃‖ (‖g̃‖ + ‖g - g̃‖) + ‖f̃‖ ‖g - g̃‖, where the tilde is what is stored."""
    return first_error * (second_norm + second_error) + first_norm * second_error


def exponential_tail_bound(norm: arb, terms: int) -> arb:
    """Σ_{k ≥ n} x^k / k! ≤ e^x x^n / n! for x ≥ 0."""
    x = norm.abs_upper()
    return x.exp() * x**terms / arb.fac_ui(terms)


def exponent_error_bound(norm: arb, error: arb) -> arb:
    """‖e^(f + d) - e^f‖ ≤ ‖e^f‖ (e^‖d‖ - 1)."""
    return norm * error.expm1()


def reciprocal_bound(approximate_norm: arb, residual: arb) -> arb:
    """If f x = 1 - r with ‖r‖ < 1, then 1/f - x = x r / (1 - r), of norm ≤ ‖x‖ ‖r‖ / (1 - ‖r‖)."""
    return approximate_norm * residual / (1 - residual) if residual < 1 else arb("inf")


def _floor_scaled(value: arb, bits: int) -> fmpz:
    """floor(max(midpoint, 0) × 2^bits)."""
    mantissa, exponent = value.mid().man_exp()
    shift = int(exponent) + bits
    if mantissa <= 0 or shift < -mantissa.bit_length():
        return fmpz(0)
    return mantissa << shift if shift >= 0 else mantissa >> -shift


def _storable(value: arb, bits: int) -> bool:
    return bool(value.abs_upper() < ulp(-4 * bits))


@dataclass(frozen=True)
class FixedSeries:
    """z^start × poly × 2^-bits, within `error` in ℓ¹ norm of the true series mod z^length."""

    poly: fmpz_poly
    start: int
    length: int
    bits: int
    error: arb

    @classmethod
    def from_balls(cls, values: Sequence[arb], length: int, bits: int) -> FixedSeries:
        """From balls that hold non-negative numbers; later coefficients are 0."""
        values = values[:length]
        size = sum(values, arb(0))
        if not _storable(size, bits):
            return cls(fmpz_poly([]), 0, length, bits, arb("inf"))
        poly = fmpz_poly([_floor_scaled(value, bits) for value in values])
        # The radius of a sum is at least the sum of the radii.
        return cls(poly, 0, length, bits, size.rad() + rounding_bound(len(values), bits))._trimmed()

    def constant(self, value: arb) -> FixedSeries:
        """A constant with this series' length and scale."""
        return FixedSeries.from_balls([value], self.length, self.bits)

    def _with(self, poly: fmpz_poly, start: int, error: arb) -> FixedSeries:
        return FixedSeries(poly, start, self.length, self.bits, error)._trimmed()

    def _trimmed(self) -> FixedSeries:
        zeros = 0
        while zeros < self.poly.length() and self.poly[zeros] == 0:
            zeros += 1
        if zeros == 0:
            return self
        return FixedSeries(
            self.poly.right_shift(zeros), self.start + zeros, self.length, self.bits, self.error
        )

    @property
    def stop(self) -> int:
        return self.start + self.poly.length()

    @cached_property
    def norm(self) -> arb:
        """The norm of what is stored."""
        return arb((self.poly(fmpz(1)), -self.bits))

    def widened(self, error: arb) -> FixedSeries:
        return self._with(self.poly, self.start, self.error + error)

    def window(self, begin: int, end: int) -> list[fmpz]:
        """The stored integers at indices begin ≤ k < end, with zeros where none is stored."""
        low, high = max(begin, self.start), min(end, self.stop)
        if low >= high:
            return [fmpz(0)] * (end - begin)
        inner = map(self.poly.__getitem__, range(low - self.start, high - self.start))
        return [*[fmpz(0)] * (low - begin), *inner, *[fmpz(0)] * (end - high)]

    @cached_property
    def _noise(self) -> arb:
        return plus_minus(self.error)

    def to_ball(self, integer: fmpz) -> arb:
        """The ball of a stored coefficient, or of a sum of different ones."""
        return arb((integer, -self.bits)) + self._noise

    def __getitem__(self, index: int) -> arb:
        if not 0 <= index < self.length:
            raise IndexError(index)
        return self.to_ball(self.poly[index - self.start] if index >= self.start else fmpz(0))

    def tails(self, indices: Sequence[int]) -> list[arb]:
        """1 minus the sum of the coefficients up to each index: the tails of a law."""
        top = min(max(indices) + 1, self.stop)
        left = list(
            accumulate(self.window(self.start, max(top, self.start)), sub, initial=fmpz(1) << self.bits)
        )
        return [self.to_ball(left[max(0, min(index + 1, top) - self.start)]) for index in indices]

    def __mul__(self, other: FixedSeries) -> FixedSeries:
        start = self.start + other.start
        room = min(self.length - start, self.poly.length() + other.poly.length() - 1)
        error = product_bound(self.error, self.norm, other.error, other.norm)
        if room <= 0:
            return self._with(fmpz_poly([]), 0, error)
        product = self.poly.mul_low(other.poly, room) // (fmpz(1) << self.bits)
        return self._with(product, start, error + rounding_bound(room, self.bits))

    def shifted(self, places: int) -> FixedSeries:
        """Times z^places."""
        start = min(self.start + places, self.length)
        return self._with(self.poly.truncate(self.length - start), start, self.error)

    def combination(self, terms: Sequence[tuple[arb, FixedSeries]]) -> FixedSeries:
        """Σ weight × series for non-negative weights, with this series' length and scale."""
        start = min((series.start for _, series in terms if series.poly.length()), default=0)
        poly, error = fmpz_poly([]), arb(0)
        for weight, series in terms:
            factor = self.constant(weight)
            error += product_bound(factor.error, factor.norm, series.error, series.norm)
            if series.poly.length():
                poly += (series.poly * factor.poly).left_shift(series.start - start)
        error += rounding_bound(poly.length(), self.bits)
        return self._with(poly // (fmpz(1) << self.bits), start, error)

    def exp(self, scale: arb, shift: arb, terms: int | None = None) -> FixedSeries:
        """exp(scale × self - shift) for scale ≥ 0: a Taylor sum at a small argument, then squarings."""
        norm = scale * (self.norm + self.error)
        if not norm < ulp(-self.bits):
            return self._with(fmpz_poly([]), 0, arb("inf"))
        if terms is None and self.length <= _SHORT_SERIES and norm < 1_000:
            return self._short_exp(scale, shift)
        squarings, planned = _plan_exponential(log2_estimate(norm), self.bits)
        terms = planned if terms is None else terms
        shrink = ulp(squarings)
        small = self.combination([(scale * shrink, self)])
        powers = [self.constant(arb(1)), small]
        block = max(1, math.isqrt(terms))
        while len(powers) <= block:
            half = len(powers) // 2
            powers.append(powers[half] * powers[len(powers) - half])
        factor = (-shift * shrink).exp()
        result: FixedSeries | None = None
        for first in track(range(0, terms, block)[::-1], "claims of one period"):
            orders = range(first, min(first + block, terms))
            parts = [(factor / arb.fac_ui(order), powers[order - first]) for order in orders]
            result = self.combination(parts if result is None else [*parts, (arb(1), result * powers[block])])
        assert result is not None
        result = result.widened(factor * exponential_tail_bound(norm * shrink, terms))
        for _ in range(squarings):
            result = result * result
        return result

    def _short_exp(self, scale: arb, shift: arb) -> FixedSeries:
        """FLINT's own series, which is quicker while the decay of the coefficients cannot slow it."""
        with series_length(self.length), extra_precision(16):
            argument = (
                arb_series(self.poly.left_shift(self.start).coeffs()) * (scale * ulp(self.bits)) - shift
            )
            result = FixedSeries.from_balls(argument.exp().coeffs(), self.length, self.bits)
        return result.widened(exponent_error_bound(result.norm + result.error, scale * self.error))

    def geometric_sum(self) -> FixedSeries:
        """1 / (1 - self). Newton's method proposes it and the residual proves it."""
        one = fmpz(1) << self.bits
        divisor = fmpz_poly([one]) - self.poly.left_shift(self.start)
        if divisor[0] <= 0:
            return self._with(fmpz_poly([]), 0, arb("inf"))
        guess, sizes = fmpz_poly([one * one // divisor[0]]), [self.length]
        while sizes[-1] > 1:
            sizes.append((sizes[-1] + 1) // 2)
        known = sizes.pop()
        for size in track(sizes[::-1], "renewal series"):
            excess = divisor.truncate(size).mul_low(guess, size).right_shift(known) // one
            guess -= (guess.mul_low(excess, size - known) // one).left_shift(known)
            known = size
            if guess.height_bits() > 4 * self.bits:
                return self._with(fmpz_poly([]), 0, arb("inf"))
        result = self._with(fmpz_poly([abs(value) for value in guess.coeffs()]), 0, arb(0))
        defect = divisor.mul_low(result.poly.left_shift(result.start), self.length) - one * one
        residual = arb((sum(map(abs, defect.coeffs()), fmpz(0)), -2 * self.bits)) + self.error * result.norm
        return result.widened(reciprocal_bound(result.norm, residual))


def cut_law(first_masses: Callable[[int], list[arb]], length: int, slack: int) -> FixedSeries:
    """A law, cut where about 2^slack ulps a term are left. The ℓ¹ error of the cut is 1 - the sum kept."""
    count = min(64, length)
    while True:
        masses = first_masses(count)
        dropped = 1 - sum(masses, arb(0))
        if count >= length or log2_estimate(dropped) < slack + count.bit_length() - ctx.prec:
            series = FixedSeries.from_balls(masses, length, ctx.prec)
            return series if count >= length else series.widened(dropped.abs_upper())
        count = min(length, 2 * count)


def _plan_exponential(log2_norm: float, bits: int) -> tuple[int, int]:
    """The squarings and Taylor terms that need the fewest products."""
    plans = []
    fewest = max(0, math.ceil(log2_norm))
    for squarings in range(fewest, fewest + round(2 * bits ** (1 / 3)), 2):
        terms, log2_term = 1, log2_norm - squarings
        while log2_term > -bits:
            terms += 1
            log2_term += log2_norm - squarings - math.log2(terms)
        plans.append((squarings + 2.5 * math.sqrt(terms), squarings, terms))
    return min(plans)[1:]
