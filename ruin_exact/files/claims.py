"""A claims file, or a table of amounts and probabilities, as a law."""

import gc
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from ruin_exact.certified.decimals import Digits
from ruin_exact.certified.inputs import real, shown
from ruin_exact.errors import InputError
from ruin_exact.files.numerals import Numeral, exact, is_missing, parse
from ruin_exact.files.source import Source
from ruin_exact.files.table import Layout, Table, header_key, read_table
from ruin_exact.laws.discrete import Discrete

_PROBABILITY = {"probability", "probabilities", "prob", "p", "pmf", "mass"}
_ROW_NAMES = {"", "unnamed0", "index"}
_MAX_PLACES = 400


def read_claims(
    source: Source,
    column: str | int | None = None,
    *,
    probability_column: str | int | None = None,
    skip_missing: bool = False,
    decimal: str | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Discrete:
    """The law of the amounts in a file, or in standard input for "-". docs/files.md lists the formats."""
    with _without_garbage_collection():
        return _read(
            source, column, probability_column, skip_missing, Layout(decimal, delimiter, sheet, encoding)
        )


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """A million rows hold no cycles, and looking for them again and again would double the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _read(
    source: Source,
    column: str | int | None,
    probability_column: str | int | None,
    skip_missing: bool,
    layout: Layout,
) -> Discrete:
    hints = {header_key(str(name)) for name in (column, probability_column) if name is not None}
    table = read_table(source, layout, hints | _PROBABILITY)
    amounts = None if column is None else table.column(column, "--column")
    weights = (
        table.find(_PROBABILITY)
        if probability_column is None
        else table.column(probability_column, "--probability-column")
    )
    if amounts is None:
        amounts = _only_amounts(table, weights)
    if weights is None or weights == amounts:
        return _sample(table, amounts, skip_missing)
    return _weighted(table, amounts, weights, skip_missing)


def _only_amounts(table: Table, weights: int | None) -> int:
    candidates = [column for column in table.numeric_columns if column != weights]
    if len(candidates) > 1 and table.header and header_key(table.header[candidates[0]]) in _ROW_NAMES:
        candidates = candidates[1:]
    if not candidates and weights is not None and table.width == 1:
        return weights
    if len(candidates) != 1:
        found = (
            f"are several numeric columns ({table.titles(candidates)})"
            if candidates
            else "is no column of amounts"
        )
        raise InputError(f"{table.name}, row {table.rows[0][0]}: there {found}; choose one with --column")
    return candidates[0]


def _checked(table: Table, row: int, column: int, mark: str) -> Numeral:
    value, place = table.number(row, column, mark), table.place(row, column)
    if isinstance(value, Digits) and abs(value.exponent) > _MAX_PLACES:
        raise InputError(f"{place}: the value is outside 1e-{_MAX_PLACES} to 1e{_MAX_PLACES}; rescale it")
    if exact(value) < 0:
        raise InputError(f"{place}: {shown(exact(value))} is negative; mend or remove the row")
    return value


def _sample(table: Table, column: int, skip_missing: bool) -> Discrete:
    mark, counts = table.decimal_mark(column), Counter[tuple[int, int]]()
    quotients = Counter[Fraction]()
    for row, cell in enumerate(table.cells(column)):
        value = parse(cell, mark) if len(cell) < 40 and "e" not in cell and "E" not in cell else None
        if not isinstance(value, Digits) or value.mantissa < 0 or abs(value.exponent) > _MAX_PLACES:
            if skip_missing and is_missing(cell):
                continue
            value = _checked(table, row, column, mark)
        if isinstance(value, Digits):
            counts[value] += 1
        else:
            quotients[value] += 1
    if not counts and not quotients:
        raise InputError(
            f"{table.name}: column {table.title(column)} has no amounts; choose another with --column"
        )
    # Whole numbers of the smallest decimal place, because a million fractions would be slow.
    places = max(0, *(-exponent for _, exponent in counts), 0)
    parts = math.lcm(*(value.denominator for value in quotients))
    weights = Counter({int(value * parts * 10**places): count for value, count in quotients.items()})
    for (mantissa, exponent), count in counts.items():
        weights[mantissa * 10 ** (exponent + places) * parts] += count
    return Discrete._from_weights(weights, Fraction(1, parts * 10**places), weights.total())


def _weighted(table: Table, amounts: int, weights: int, skip_missing: bool) -> Discrete:
    marks = {column: table.decimal_mark(column) for column in (amounts, weights)}
    masses: dict[Fraction, Fraction] = {}
    for row, cells in enumerate(zip(table.cells(amounts), table.cells(weights), strict=True)):
        if not (skip_missing and any(map(is_missing, cells))):
            amount, mass = (exact(_checked(table, row, column, mark)) for column, mark in marks.items())
            masses[amount] = masses.get(amount, 0) + mass
    if (mass := sum(masses.values(), Fraction(0))) != 1:
        raise InputError(
            f"{table.name}: column {table.title(weights)} must sum to 1, but the sum is {shown(real(mass, 'the sum'))}; "
            "write the probabilities exactly, such as 1/3"
        )
    return Discrete(masses)
