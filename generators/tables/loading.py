"""From a file to the one sheet in it that holds the sites, the clients or the costs."""

from collections.abc import Iterator
from contextlib import contextmanager

from generators.files.source import Source
from generators.files.text import unpack
from generators.tables.delimited import fill_from_text
from generators.tables.numbers import is_number
from generators.tables.sheets import Reading, Sheet, listing
from generators.tables.vocabulary import rank, roles_of, side_of, words
from generators.tables.workbooks import open_workbook
from solvers.errors import InputError, unknown_name


def find_sheets(sources: dict[str, Source], reading: Reading) -> dict[str, Sheet]:
    """The sheet for each purpose: "site", "client" or "cost". A file given twice is read once."""
    opened = {source: _TableFile(source, reading) for source in dict.fromkeys(sources.values())}
    files = {purpose: opened[source] for purpose, source in sources.items()}
    sheets = {purpose: file.sheet(purpose) for purpose, file in files.items()}
    for purpose in ("client", "site", "cost"):  # a workbook can also hold the tables that were not given
        for file in opened.values():
            if purpose in sheets or not file.named(purpose) or file.sheet(purpose) in sheets.values():
                continue
            if purpose == "cost" and not reading.options.costs_sheet:
                file.sheet(purpose).note("not used; to take the costs from it, name it with --costs-sheet")
            else:
                sheets[purpose] = file.sheet(purpose)
    return sheets


class _TableFile:
    """A text table or a workbook. Each sheet is read once, however many purposes it serves."""

    def __init__(self, source: Source, reading: Reading) -> None:
        self._source, self._reading = source, reading
        self._sheets: dict[str, Sheet] = {}
        with self._naming_the_file():
            self._data = unpack(source.data)
        with self._naming_the_file(workbook=True):
            self._book = open_workbook(self._data)

    def sheet(self, purpose: str) -> Sheet:
        """The sheet for `purpose`: the user's, one titled so, or the only table."""
        if self._book is None:
            return self._filled(self._load(""))
        if name := self.named(purpose):
            return self._filled(self._load(name))
        shown = [name for name, visible in self._book.visible.items() if visible]
        tables = [name for name in shown if _looks_like_a_table(self._load(name))]
        tables = tables or [name for name in shown if self._load(name).rows] or shown[:1]
        if len(tables) > 1:  # sheets that are titled for something else are out
            tables = [name for name in tables if not _purpose_of(name)] or tables
        if len(tables) != 1:
            raise InputError(
                f"{self._source.name}: which sheet holds the {purpose}s? Name one of "
                f"{listing([repr(name) for name in self._book.visible])} with --{purpose}s-sheet"
            )
        return self._filled(self._load(tables[0]))

    def named(self, purpose: str) -> str | None:
        """The sheet that the user's options or its own title give to this purpose."""
        if self._book is None:
            return None
        names: dict[str, bool] = self._book.visible
        options = self._reading.options
        if wanted := getattr(options, f"{purpose}s_sheet") or options.sheet:
            for name in names:
                if name.strip().casefold() == wanted.strip().casefold():
                    return name
            raise InputError(f"{self._source.name}: {unknown_name('sheet', wanted, names)}")
        titled = [name for name, visible in names.items() if visible and _purpose_of(name) == purpose]
        return titled[0] if len(titled) == 1 else None

    def _load(self, name: str) -> Sheet:
        if name not in self._sheets:
            sheet = Sheet(self._source.name + (f", sheet '{name}'" if name else ""), self._reading)
            with self._naming_the_file(workbook=self._book is not None):
                if self._book is None:
                    fill_from_text(sheet, self._data)
                else:
                    for number, cells in enumerate(self._book.rows(name), 1):
                        sheet.add(number, cells)
            self._sheets[name] = sheet
        return self._sheets[name]

    @staticmethod
    def _filled(sheet: Sheet) -> Sheet:
        if not sheet.rows:
            raise sheet.error("the table is empty")
        return sheet

    @contextmanager
    def _naming_the_file(self, workbook: bool = False) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._source.name}: {error}") from None
        except Exception as error:  # the workbook libraries report damage with errors of any type
            if not workbook or isinstance(error, (ImportError, MemoryError)):
                raise
            cause = f"the workbook is damaged or protected by a password ({error})"
            raise InputError(f"{self._source.name}: {cause}") from None


def _purpose_of(title: str) -> str | None:
    if side := side_of(title):
        return side
    return "cost" if rank(title, "cost") is not None or "matrix" in words(title) else None


def _looks_like_a_table(sheet: Sheet) -> bool:
    """Unlike a page of notes, it has a row of usual titles, or one of several numbers."""
    return any(
        sum(bool(roles_of(cell)) for cell in row) > 1 or sum(map(is_number, row)) > 1
        for row in sheet.rows[:50]
    )
