"""Checking a file of another program's results. docs/checking.md lists the columns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ruin_exact.certified.decimals import shorten
from ruin_exact.certified.inputs import Number, nonnegative, rational, real
from ruin_exact.errors import InputError
from ruin_exact.files.expressions import parse_law
from ruin_exact.files.numerals import exact, is_missing, is_number, parse
from ruin_exact.files.results import argument_text
from ruin_exact.files.source import Source
from ruin_exact.files.table import Layout, Table, header_key, read_table
from ruin_exact.models.arguments import FOREVER, rational_horizon
from ruin_exact.models.base import Model
from ruin_exact.validation.check import Case, judge_cases, require_model
from ruin_exact.validation.report import Report
from ruin_exact.validation.verdicts import Claim, Tolerance

Builder = Callable[[Mapping[str, Any]], Model]

_RUIN = (
    "psi",
    "ψ",
    "psiu",
    "psiut",
    "ψu",
    "ψut",
    "ruin",
    "ruinprobability",
    "ruinprob",
    "value",
    "result",
    "estimate",
)
_SURVIVAL = ("phi", "φ", "phiu", "phiut", "survival", "survivalprobability")
_COLUMNS = {
    "u": ("u", "u0", "reserve", "initialreserve", "surplus", "initialsurplus", "capital", "initialcapital"),
    "t": ("t", "time", "horizon", "timehorizon"),
    "lower": ("lower", "lowerbound", "low", "lb", "psilower"),
    "upper": ("upper", "upperbound", "high", "ub", "psiupper"),
}
_OVERRIDES = {
    "premium": ("premium", "premiumrate", "c"),
    "loading": ("loading", "safetyloading", "theta", "θ"),
    "rate": ("rate", "claimrate", "lambda", "λ"),
    "interest": ("interest", "delta", "δ"),
    "variance": ("variance",),
    "probability": ("probability",),
    "shape": ("shape",),
    "scale": ("scale",),
    "claims": ("claims",),
    "waits": ("waits",),
}
_LAWS = ("claims", "waits")
_IGNORED = ("", "unnamed0", "index", "id", "row", "digits", "exact")
_HINTS = {*_RUIN, *_SURVIVAL, *_COLUMNS["u"]}


def _locate(table: Table, value_column: str | int | None) -> tuple[dict[str, int], bool]:
    """The columns by their meaning, and whether the header says that the values are φ."""
    if table.header is None:
        if table.width not in (2, 3):
            raise InputError(
                f"{table.name} has no header and {table.width} columns; add one that names u, t and psi"
            )
        return dict(
            zip(("u", "value") if table.width == 2 else ("u", "t", "value"), range(table.width), strict=True)
        ), False
    found = {name: table.find(keys) for name, keys in {**_COLUMNS, **_OVERRIDES}.items()}
    columns = {name: column for name, column in found.items() if column is not None}
    if "u" not in columns:
        raise InputError(
            f"{table.name} has no column u; its columns are {table.titles()}. Name the reserve u"
        )
    value = table.find(_RUIN) if value_column is None else table.column(value_column, "--value-column")
    value = table.find(_SURVIVAL) if value is None else value
    if value is None and not {"lower", "upper"} & set(columns):
        others = [
            c
            for c in table.numeric_columns
            if c not in columns.values() and header_key(table.header[c]) not in _IGNORED
        ]
        others = others or [columns[name] for name in columns if name == "probability"]
        if len(others) != 1:
            cause = (
                f"are several numeric columns ({table.titles(others)})"
                if others
                else "is no column of values"
            )
            raise InputError(
                f"{table.name}, row {table.rows[0][0]}: there {cause}; choose one with --value-column"
            )
        value = others[0]
    if value is None:
        return columns, False
    columns = {name: column for name, column in columns.items() if column != value}
    return {**columns, "value": value}, header_key(table.header[value]) in _SURVIVAL


class _Reader:
    def __init__(self, table: Table, columns: dict[str, int]) -> None:
        self._table, self._columns = table, columns
        self._cells = {name: table.cells(column) for name, column in columns.items()}
        # A probability has no thousands, so its mark is never in doubt.
        self._marks = {
            name: table.decimal or ("," if any("," in cell for cell in self._cells[name]) else ".")
            if name in ("value", "lower", "upper")
            else table.decimal_mark(column)
            for name, column in columns.items()
            if name not in _LAWS
        }

    def text(self, name: str, row: int) -> str:
        return self._cells[name][row].strip() if name in self._cells else ""

    def number(self, name: str, row: int) -> Fraction:
        return exact(self._table.number(row, self._columns[name], self._marks[name]))

    def overrides(self, row: int) -> dict[str, Any]:
        names = [name for name in _OVERRIDES if self.text(name, row)]
        return {
            name: parse_law(self.text(name, row), name) if name in _LAWS else self.number(name, row)
            for name in names
        }

    def time(self, row: int, default: Fraction | None) -> Fraction | None:
        text = self.text("t", row)
        return (
            default
            if not text
            else None
            if text.lower() in FOREVER
            else rational(nonnegative(self.number("t", row), "t"), "t")
        )

    def claim(self, row: int) -> Claim:
        names = [
            name
            for name in ("value", "lower", "upper")
            if name in self._columns and (name == "value" or self.text(name, row))
        ]
        numbers = {name: parse(self._cells[name][row], self._marks[name]) for name in names}
        bounds = f"[{self.text('lower', row)}, {self.text('upper', row)}]" * bool(set(names) - {"value"})
        text = shorten(f"{self.text('value', row)} {bounds}".strip(), 20_000)
        for name, number in numbers.items():
            if number is None and is_number(self.text(name, row)):
                self.number(name, row)  # says which decimal mark it expected
        if not numbers or None in numbers.values():
            return Claim(text, flaw="not a number")
        ends = {
            name: exact(number) for name, number in numbers.items() if name != "value" and number is not None
        }
        value = numbers.get("value")
        return replace(
            Claim(text) if value is None else Claim.printed(text, value),
            lower=ends.get("lower"),
            upper=ends.get("upper"),
        )


def _shown(value: object) -> str:
    return argument_text(value) if isinstance(value, Fraction) else shorten(str(value), 200)


def _with_dropped_zeros(cases: list[Case]) -> list[Case]:
    """A bare 0 or 1 would pass whatever the truth is, so it gets the coarsest place of the other rows."""
    unit = max((case.claim.unit for case in cases if 0 < case.claim.unit < 1), default=None)
    return [replace(c, claim=replace(c.claim, unit=unit)) if unit and c.claim.unit >= 1 else c for c in cases]


def check_rows(
    source: Source,
    build: Builder,
    layout: Layout,
    tolerance: Tolerance,
    *,
    t: Number | None,
    value_column: str | int | None,
    survival: bool,
    skip_missing: bool,
    digits: int | None = None,
) -> Report:
    """`build(overrides)` gives the model of a row."""
    table = read_table(source, layout, _HINTS | {header_key(str(value_column))})
    columns, named_survival = _locate(table, value_column)
    reader, cases, models = _Reader(table, columns), [], dict[Any, Model]()
    default = rational_horizon(t)
    for row, (number, _) in enumerate(table.rows):
        if skip_missing and any(
            is_missing(reader.text(name, row)) for name in ("u", "value") if name in columns
        ):
            continue
        try:
            u, time, overrides = (
                rational(real(reader.number("u", row), "u"), "u"),
                reader.time(row, default),
                reader.overrides(row),
            )
            if (key := tuple(overrides.items())) not in models:
                models[key] = build(overrides)
            models[key]._require_method("auto", time is not None)
            claim = reader.claim(row)
        except InputError as error:
            raise type(error)(
                str(error) if str(error).startswith(table.name) else f"{table.name}, row {number}: {error}"
            ) from None
        where = {
            "row": str(number),
            **{name: _shown(overrides.get(name, "")) for name in _OVERRIDES if name in columns},
        }
        where |= {"u": argument_text(u), "t": argument_text(time)}
        cases.append(Case(where, models[key], (u,) if time is None else (u, time), claim))
    if not cases:
        raise InputError(f"{table.name} has no row with a value; check the file")
    return judge_cases(_with_dropped_zeros(cases), tolerance, survival or named_survival, digits)


def check_file(
    source: Source,
    model: Model,
    *,
    t: Number | None = None,
    rtol: Number | None = None,
    atol: Number | None = None,
    value_column: str | int | None = None,
    survival: bool = False,
    skip_missing: bool = False,
    decimal: str | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Report:
    """Judge each row of a file. Columns such as premium override the model; `t` serves rows without one."""
    arguments = require_model(model)._arguments()

    def build(overrides: Mapping[str, Any]) -> Model:
        priced = {"premium", "loading"} if {"premium", "loading"} & set(overrides) else set()
        try:
            return (
                type(model)(**{**{k: v for k, v in arguments.items() if k not in priced}, **overrides})
                if overrides
                else model
            )
        except TypeError:
            raise InputError(
                f"the columns {', '.join(overrides)} do not all apply to {type(model).__name__}"
            ) from None

    layout, tolerance = Layout(decimal, delimiter, sheet, encoding), Tolerance.read(rtol, atol)
    return check_rows(
        source,
        build,
        layout,
        tolerance,
        t=t,
        value_column=value_column,
        survival=survival,
        skip_missing=skip_missing,
    )
