"""Splitting text into cells, with the delimiter worked out from the text."""

import csv
import io
import re
from collections import Counter

from ruin_exact.errors import InputError
from ruin_exact.files.numerals import is_missing, is_number

Rows = list[tuple[int, list[str]]]

_NAMES = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "whitespace": " ",
    "comma": ",",
    "semicolon": ";",
    "none": "",
}
_QUOTED = re.compile(r'"[^"]*"')
_BLANK_LINE = re.compile(r"^(?:[ \xa0]+|```\w*)$", re.MULTILINE)
_SAMPLE_LINES = 2_000


def _sample(text: str) -> tuple[list[str], list[str]]:
    """The lines above the data and the first lines of data, with quoted text blanked."""
    head = _QUOTED.sub(lambda found: '"0"' if is_number(found[0][1:-1]) else '"x"', text[:400_000])
    lines = [line.strip(" ") for line in head.split("\n")[:_SAMPLE_LINES]][
        : -1 if len(text) > 400_000 else None
    ]
    lines = [line for line in lines if line.strip(",;\t ")]
    wordy = [
        line.startswith("#") or not any(map(is_number, re.split(r'[\s,;|"]+', line))) for line in lines[:30]
    ]
    # A title may hold a number, so the data start after the last wordy line near the top.
    start = max(
        (index + 1 for index, flag in enumerate(wordy[:-1]) if flag and not is_missing(lines[index])),
        default=0,
    )
    return lines[:start], [line for line in lines[start:] if not line.startswith("#")]


def _commas_delimit(above: list[str], data: list[str], name: str, decimal: str | None) -> bool:
    if above and "," in above[-1] and decimal != ",":
        return True
    if all(is_number(line) or is_missing(line) for line in data):
        # Either one column with decimal commas or thousands separators, or several columns.
        if above or decimal or len({line.count(",") for line in data}) > 1:
            return False
        raise InputError(
            f"{name}, row 1: {data[0]!r} is either one number or two columns; "
            "give --decimal ',' or --decimal '.' for one number, or --delimiter ','"
        )
    # In "0 100 0,97908" the commas are decimal marks.
    words = [line.split() for line in data]
    aligned = len({len(line) for line in words}) == 1 and len(words[0]) > 1
    return not (
        aligned and all(is_number(word) or "," not in word for line in words for word in line)
    ) or any(", " in line for line in data)


def _spaces_delimit(above: list[str], data: list[str]) -> bool:
    counts = Counter(len(re.split("[ \t]+", line)) for line in data)
    if counts.most_common(1)[0][0] == 1:
        return False
    if not all(is_number(line) or is_missing(line) for line in data):
        return True
    # "1 234" is one number unless the header, or R's row names, say that it is two.
    numbered = [line.split()[0] for line in data] == [str(row + 1) for row in range(len(data))]
    return len(counts) == 1 and (numbered or not above or len(above[-1].split()) > 1)


def _detect(text: str, name: str, decimal: str | None) -> str:
    above, data = _sample(text)
    if not data:
        return ","
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line for line in data) > len(data):
            return delimiter
    header_has_comma = bool(above) and "," in above[-1]
    commas = sum("," in line for line in data)
    if (
        commas
        and (2 * commas > len(data) or header_has_comma)
        and _commas_delimit(above, data, name, decimal)
    ):
        return ","
    return " " if _spaces_delimit(above, data) else ""


def split(text: str, name: str, delimiter: str | None, decimal: str | None) -> tuple[Rows, str]:
    """The numbered rows and the delimiter."""
    if hint := re.match(r'"?sep=(.)"?\n', text):
        text, delimiter = "\n" + text[hint.end() :], delimiter or hint[1]
    text = _BLANK_LINE.sub("", text)
    chosen = _detect(text, name, decimal) if delimiter is None else _NAMES.get(delimiter.lower(), delimiter)
    if len(chosen) > 1 or chosen in ('"', "\n", "\r"):
        raise InputError(f"--delimiter must be one character, or tab, space or none, not {delimiter!r}")
    if chosen == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=chosen or "\x1f", skipinitialspace=True)
    rows: Rows = []
    try:
        for cells in reader:
            if cells:
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        row = rows[-1][0] + 1 if rows else 1
        raise InputError(f"{name}, near row {row}: {error}; check the quotation marks") from None
    if text.count('"') % 2 and rows and any("\n" in cell for cell in rows[-1][1]):
        row = rows[-2][0] + 1 if len(rows) > 1 else 1
        raise InputError(f"{name}, row {row}: a quotation mark is not closed; close or remove it")
    return rows, chosen
