"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from generators.tables.code_pages import table_text
from generators.tables.numbers import is_number
from generators.tables.sheets import Sheet
from solvers.errors import InputError

_DELIMITERS = "\t;|,"  # on a tie the comma loses, since it also stands in numbers and names
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE_LINES = 200


def fill_from_text(sheet: Sheet, data: bytes) -> None:
    text = table_text(data, sheet)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("this is a web page or XML, not a table: save it as CSV or xlsx")
    if declared := _DECLARATION.match(text):
        text = text[declared.end() - 1 :]
    text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE) if "```" in text else text
    csv.field_size_limit(max(csv.field_size_limit(), 2**30))  # a GIS export can hold a whole polygon
    sheet.delimiter = sheet.reading.options.separator or (declared[1] if declared else _delimiter(text))
    for number, cells in _rows(text, sheet.delimiter):
        sheet.add(number, cells)


def _delimiter(text: str) -> str:
    """The delimiter that splits the most rows into one same number of cells."""
    lines = [line for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if line.strip()]

    def agreement(delimiter: str) -> int:
        widths = Counter(map(len, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
        return max((rows for width, rows in widths.items() if width > 1), default=0)

    best = max(_DELIMITERS, key=agreement)
    spaced = sum(len(row) > 1 and all(map(is_number, row[-2:])) for row in map(str.split, lines))
    return best if agreement(best) >= len(lines) / 2 or agreement(best) > 1 else " " if spaced else ","


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row and the line on which it starts."""
    source = io.StringIO(text).readlines()
    reader = csv.reader([*source, "\n"], delimiter=delimiter, skipinitialspace=True)
    done = 0
    for row in reader:
        if reader.line_num > done + 1:
            _check_quotes(source[done : reader.line_num], delimiter, done + 1)
        yield done + 1, [cell.strip() for cell in row]
        done = reader.line_num


def _check_quotes(lines: list[str], delimiter: str, number: int) -> None:
    """A row may span lines inside quotes, but a stray quote must not swallow the rows after it."""
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(f"row {number} opens a quotation mark and does not close it") from None
