"""The errors and the warning that the package raises."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ruin_exact.certified.enclosure import Enclosure


class RuinExactError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(RuinExactError, ValueError):
    """An argument or a file is wrong. The message names it and the fix."""


class UnsupportedError(InputError):
    """The input is valid, but not for this model, law or method."""


class InfiniteValueError(InputError):
    """The quantity asked for is infinite, so it has no enclosure."""


class PrecisionError(RuinExactError, ArithmeticError):
    """The digits asked for are out of reach. `best` is the narrowest enclosure found, if any."""

    def __init__(self, message: str, best: Enclosure | None = None) -> None:
        super().__init__(message)
        self.best = best


class LimitError(PrecisionError, ValueError):
    """The work is past one of the limits in docs/coverage.md, and was refused."""


class FloatInputWarning(UserWarning):
    """A float with many digits was read as the decimal that it prints as."""
