"""Excel workbooks, old and new. Cells come out as text, like those of a CSV file."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from generators.files.text import unpacked_limit
from generators.tables.sheets import Stored
from solvers.errors import InputError

Rows = Iterator[list[str]]


def open_workbook(data: bytes) -> "Xlsx | Xls | None":
    """The workbook in `data`, or None if it is not one. The content decides, not the extension."""
    if data.startswith(b"PK\x03\x04"):
        return Xlsx(data)
    return Xls(data) if data.startswith(b"\xd0\xcf\x11\xe0") else None


class Xlsx:
    def __init__(self, data: bytes) -> None:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > unpacked_limit(data):
            raise InputError("the workbook is too large to unpack: save the sheet as CSV")
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise InputError("this archive is not an xlsx workbook: save the table as xlsx, xls or CSV")
        self._data = data
        self._values = self._load(data_only=True)
        self.visible = {sheet.title: sheet.sheet_state == "visible" for sheet in self._values.worksheets}

    def rows(self, name: str) -> Rows:
        """A formula gives its saved result, or its own text if it was never calculated."""
        formulas = None
        for at, row in enumerate(self._cells(self._values, name)):
            texts = [_text(cell.value, cell.number_format) for cell in row]
            for column, cell in enumerate(row):
                if cell.value is None and cell.data_type == "n" and hasattr(cell, "row"):
                    formulas = formulas or [[c.value for c in r] for r in self._cells(self._formulas, name)]
                    texts[column] = _text(formulas[at][column], None)
            yield texts

    @cached_property
    def _formulas(self) -> Any:
        return self._load(data_only=False)

    def _load(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        with warnings.catch_warnings(action="ignore"):  # about styles and other parts that we do not read
            return load_workbook(io.BytesIO(self._data), read_only=True, data_only=data_only)

    @staticmethod
    def _cells(book: Any, name: str) -> Iterator[Any]:
        book[name].reset_dimensions()  # exporters often declare a wrong size, which would cut rows off
        with warnings.catch_warnings(action="ignore"):
            yield from book[name].iter_rows()


class Xls:
    def __init__(self, data: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
        self.visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def rows(self, name: str) -> Rows:
        for row in self._book.sheet_by_name(name).get_rows():
            yield [self._cell_text(cell) for cell in row]

    def _cell_text(self, cell: Any) -> str:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_DATE:
            return _text(xlrd.xldate_as_datetime(cell.value, self._book.datemode), None)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return _text(cell.value, style and style.format_str)


def _text(value: Any, number_format: str | None) -> str:
    if type(value) not in (int, float):
        if isinstance(value, datetime.timedelta):
            return Stored(value / datetime.timedelta(days=1))
        return "" if value is None else str(value).strip()
    if value != int(value) or abs(value) >= 1e16:
        return Stored(value)
    padded = number_format and re.fullmatch("0+", number_format)  # a postcode shown as 00501
    return Stored(int(value)).zfill(len(padded[0])) if padded else Stored(int(value))
