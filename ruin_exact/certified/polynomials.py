"""Truncated power series held as lists, of exact rationals or of balls."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import Any, TypeVar

from flint import arb, arb_poly, fmpq, fmpq_poly

from ruin_exact.certified.progress import track
from ruin_exact.certified.reals import Inexact, Real, ball, to_fmpq, to_fraction

Scalar = TypeVar("Scalar", arb, fmpq)


def like(sample: Scalar, value: Real | int) -> Scalar:
    """`value` in the same arithmetic as `sample`."""
    if isinstance(sample, arb):
        return ball(value)
    assert not isinstance(value, Inexact)
    return to_fmpq(value)


def as_value(number: arb | fmpq) -> arb | Fraction:
    return number if isinstance(number, arb) else to_fraction(number)


def padded(values: Sequence[Scalar], length: int, zero: Scalar) -> list[Scalar]:
    return list(values[:length]) + [zero] * (length - len(values))


def dot(first: Sequence[Scalar], second: Iterable[Scalar]) -> Scalar:
    """Σ first[k] second[k], over the shorter of the two. `first` is not empty."""
    return sum(map(mul, first, second), like(first[0], 0))


def convolve(first: Sequence[Scalar], second: Sequence[Scalar], length: int) -> list[Scalar]:
    """The first `length` coefficients of the product."""
    if isinstance(first[0], arb):
        product = arb_poly(list(first[:length])) * arb_poly(list(second[:length]))
        return padded(product.truncate(length).coeffs(), length, arb(0))
    exact = fmpq_poly(list(first[:length])).mul_low(fmpq_poly(list(second[:length])), length)
    return padded(exact.coeffs(), length, fmpq(0))


def integer_power(series: Sequence[Scalar], exponent: int, length: int) -> list[Scalar]:
    """series^exponent for exponent ≥ 0."""
    if isinstance(series[0], fmpq):
        exact = fmpq_poly(list(series[:length])).pow_trunc(exponent, length) if exponent else fmpq_poly([1])
        return padded(exact.coeffs(), length, fmpq(0))
    base, result = arb_poly(list(series[:length])), arb_poly([1])
    for bit in f"{exponent:b}":
        result = (result * result).truncate(length)
        if bit == "1":
            result = (result * base).truncate(length)
    return padded(result.coeffs(), length, arb(0))


def diagonal(front: Sequence[Scalar], base: Sequence[Scalar], offset: int, count: int) -> list[Scalar]:
    """[z^(offset + s)] front × base^s for s < count, by baby and giant powers."""
    length, block = offset + count, math.isqrt(count) + 1
    kind: Any = arb_poly if isinstance(base[0], arb) else fmpq_poly
    factor, baby, giant = kind(list(base[:length])), kind(list(front[:length])), kind([1])
    stride, babies = kind(integer_power(base, block, length)), []
    for _ in range(block):
        babies.append(_cleared(baby, length))
        baby = (baby * factor).truncate(length)
    values = []
    for first in track(range(0, count, block), "coefficients"):
        left, left_scale = _cleared(giant, length)
        for s, (right, right_scale) in zip(range(first, count), babies, strict=False):
            values.append(sum(map(mul, left[offset + s :: -1], right)) * left_scale * right_scale)
        giant = (giant * stride).truncate(length)
    return values


def _cleared(poly: arb_poly | fmpq_poly, length: int) -> tuple[list[Any], Any]:
    """Coefficients and a common factor. Sums of integers need no gcd."""
    if isinstance(poly, arb_poly):
        return padded(poly.coeffs(), length, arb(0)), arb(1)
    integers = poly.numer().coeffs()
    return integers + [0] * (length - len(integers)), fmpq(1, poly.denom())


def trimmed(values: Sequence[Scalar]) -> list[Scalar]:
    """Without the exact zeros at the end, but never empty."""
    length = len(values)
    while length > 1 and values[length - 1] == 0:
        length -= 1
    return list(values[:length])
