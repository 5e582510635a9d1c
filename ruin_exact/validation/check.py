"""Checking claimed ruin probabilities against a model."""

from __future__ import annotations

import inspect
import math
import numbers
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from ruin_exact.certified.decimals import shorten
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.inputs import Number, rational, read_number, real
from ruin_exact.certified.progress import track
from ruin_exact.errors import InputError, PrecisionError, UnsupportedError
from ruin_exact.files.numerals import parse
from ruin_exact.files.results import argument_text
from ruin_exact.models.arguments import limited, rational_horizon, require_table_size
from ruin_exact.models.base import Model, Point
from ruin_exact.validation.report import CheckedRow, Report
from ruin_exact.validation.verdicts import (
    FAIL,
    PASS,
    UNDECIDED,
    Claim,
    Tolerance,
    Verdict,
    first_digits,
    settled,
)

_SHOWN_FAILURES = 20


@dataclass(frozen=True)
class Case:
    where: Mapping[str, str]
    model: Model
    point: Point
    claim: Claim


def _as_probability(claim: Claim) -> Claim:
    if claim.value is not None and not 0 <= claim.value <= 1:
        return replace(claim, flaw="outside [0, 1]")
    if claim.lower is not None and claim.upper is not None and claim.lower > claim.upper:
        return replace(claim, flaw="the lower bound is above the upper bound")
    return claim


def _truth(case: Case, survival: bool, digits: int | None) -> Enclosure:
    if digits is not None and digits > 60 and "exact" in case.model.methods(len(case.point) == 2):
        # A claim that is still undecided may sit exactly on a rational value.
        try:
            return case.model._evaluate([case.point], digits, "exact", survival)[0]
        except (UnsupportedError, PrecisionError):
            pass
    return case.model._evaluate([case.point], digits, "auto", survival)[0]


def _first_truths(cases: Sequence[Case], survival: bool) -> Sequence[Enclosure | PrecisionError]:
    """For cases of one model, from one table if that works."""
    for digits in (max(first_digits(case.claim) for case in cases), None):
        try:
            return cases[0].model._evaluate([case.point for case in cases], digits, "auto", survival)
        except PrecisionError as error:
            failure = error
    if len(cases) > 1:
        return [_first_truths([case], survival)[0] for case in cases]
    return [failure if failure.best is None or failure.best.upper - failure.best.lower == 1 else failure.best]


def judge_cases(
    cases: Sequence[Case], tolerance: Tolerance, survival: bool, digits: int | None = None
) -> Report:
    groups, rows = defaultdict(list), {}
    for position, case in enumerate(cases):
        groups[case.model, case.point[1:]].append(position)
    for positions in track(groups.values(), "checking"):
        for position, truth in zip(
            positions, _first_truths([cases[p] for p in positions], survival), strict=True
        ):
            case, claim = cases[position], _as_probability(cases[position].claim)
            if isinstance(truth, PrecisionError):
                verdict = Verdict(claim, None, FAIL if claim.flaw else UNDECIDED, claim.flaw or str(truth))
            else:
                if digits is not None and truth.digits < digits and truth.method != "bracket":
                    truth = _truth(case, survival, digits)
                verdict = settled(claim, truth, partial(_truth, case, survival), tolerance)
            rows[position] = CheckedRow(case.where, verdict)
    return Report([rows[p] for p in range(len(cases))], tolerance.by_last_place, digits, cases[0].model)


def require_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise InputError(f"model must be a model such as CompoundPoisson(...), not {type(model).__name__}")
    return model


def _claim_of(result: Any) -> Claim:
    """A number is judged by the digits that it prints with; a pair or a ball, as bounds."""
    text = shorten(str(result), 200)
    try:
        if isinstance(result, (tuple, list)) and len(result) == 2:
            lower, upper = (rational(read_number(end, "a bound", warn=False), "a bound") for end in result)
            return Claim(text, lower=lower, upper=upper)
        if isinstance(result, numbers.Rational):
            return Claim(text, Fraction(result))
        if (
            isinstance(result, (str, Decimal, numbers.Real))
            and (number := parse(str(result), ".")) is not None
        ):
            # 0.5 from a float says as much as 0.500000000000000.
            claim = Claim.printed(text, number)
            return (
                claim
                if isinstance(result, (str, Decimal))
                else replace(claim, unit=min(claim.unit, Fraction(1, 10**15)))
            )
        bounds = Enclosure(result)
        return (
            Claim(text, bounds.exact)
            if bounds.exact is not None
            else Claim(text, lower=bounds.lower, upper=bounds.upper)
        )
    except InputError:
        return Claim(text, flaw="not a number")


def _takes_one_argument(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind(0)
    except TypeError:
        return False
    except ValueError:  # a builtin that does not say
        pass
    return True


def check_function(
    function: Callable[..., Any],
    model: Model,
    us: Iterable[Number],
    ts: Iterable[Number | None] | None = None,
    *,
    rtol: Number | None = None,
    atol: Number | None = None,
    survival: bool = False,
) -> Report:
    """Judge `function(u, t)` as ψ, or as φ with `survival`, at every u and t, which it gets as they are given.

    For ever it is called as `function(u)`, or with t = inf if it needs a t. It may return a number or a
    pair of bounds. An exception is a failed row.
    """
    tolerance, reserves, times = (
        Tolerance.read(rtol, atol),
        limited(us, "us"),
        [None] if ts is None else limited(ts, "ts"),
    )
    require_table_size(len(reserves) * len(times))
    if not callable(function) or not reserves or not times:
        raise InputError("give a function of (u, t), and at least one u and one t")
    cases, forever = [], () if _takes_one_argument(function) else (math.inf,)
    for u in reserves:
        for t in times:
            time = rational_horizon(t)
            point = (rational(real(u, "u"), "u"), *(() if time is None else (time,)))
            try:
                result = function(u, *(forever if time is None else (t,)))
            except Exception as error:  # the function under test may fail in any way
                claim = Claim("", flaw=shorten(f"raised {type(error).__name__}: {error}", 200))
            else:
                claim = _claim_of(result)
            where = {"u": argument_text(point[0]), "t": argument_text(point[1] if point[1:] else None)}
            cases.append(Case(where, require_model(model), point, claim))
    return judge_cases(cases, tolerance, survival)


def assert_correct(
    function: Callable[..., Any],
    model: Model,
    us: Iterable[Number],
    ts: Iterable[Number | None] | None = None,
    *,
    rtol: Number | None = None,
    atol: Number | None = None,
    survival: bool = False,
) -> None:
    """`check_function` for test suites: raises `AssertionError`, with the rows that did not pass."""
    __tracebackhide__ = True
    report = check_function(function, model, us, ts, rtol=rtol, atol=atol, survival=survival)
    if not report.passed:
        wrong = [row for row in report if row.verdict != PASS][:_SHOWN_FAILURES]
        raise AssertionError(
            f"{report.summary().replace('--rtol ', 'rtol=').replace('--atol', 'atol')}\n{Report(wrong).render()}"
        )
