"""Stated limits, checked before the work starts: FLINT aborts the process when memory runs out."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from flint import ctx

from ruin_exact.certified.context import require_bits
from ruin_exact.certified.inputs import whole
from ruin_exact.certified.reals import estimate
from ruin_exact.errors import LimitError

DEFAULT_DIGITS = 30
MAX_DIGITS = 10_000
MAX_LATTICE_POINTS = 2_000_000
MAX_BYTES = 1_500_000_000
MAX_SECONDS = 1_200

_ADVICE = "use a coarser lattice, a smaller u or t, or fewer digits"
_seconds_allowed: ContextVar[float] = ContextVar("seconds_allowed", default=MAX_SECONDS)


@contextmanager
def patience(seconds: float) -> Iterator[None]:
    """Refuse sooner than the limit, for a caller that has a cheaper way to fall back on."""
    token = _seconds_allowed.set(min(seconds, _seconds_allowed.get()))
    try:
        yield
    finally:
        _seconds_allowed.reset(token)


def read_digit_count(digits: object) -> int:
    return DEFAULT_DIGITS if digits is None else whole(digits, "digits", 1, MAX_DIGITS)


def asked_digits(digits: object) -> int | None:
    """The checked count, where None keeps its meaning of "what is cheap"."""
    return None if digits is None else read_digit_count(digits)


def require_points(count: int) -> None:
    if count > MAX_LATTICE_POINTS:
        raise LimitError(
            f"this needs {estimate(count):.3g} lattice points and the limit is {MAX_LATTICE_POINTS:,}; "
            "use a coarser lattice (discretize, or --step) or a smaller u or t"
        )


def require_resources(*, stored: float = 0, operations: float = 0, extra_bits: float = 0) -> None:
    """Refuse work that keeps `stored` numbers and does `operations` multiply-adds from Python.

    The costs are estimates for a current core, at the precision in force plus `extra_bits`.
    """
    bits = ctx.prec + extra_bits
    require_bits(bits)
    size = min(stored, 1e150) * (bits / 8 + 40)
    if size > MAX_BYTES:
        raise LimitError(
            f"this needs about {size / 1e9:.3g} GB and the limit is {MAX_BYTES / 1e9:g} GB; {_ADVICE}"
        )
    seconds = min(operations, 1e150) * (3e-7 + 4e-9 * (bits / 64) ** 1.6)
    if seconds > _seconds_allowed.get():
        raise LimitError(
            f"this needs about {seconds / 60:.3g} minutes and the limit is {MAX_SECONDS // 60}; {_ADVICE}"
        )
