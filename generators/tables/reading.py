"""Take the user's tables through each step, and say how they were understood."""

from typing import Any

from generators.building.notices import WARNING, Notify, about, deliver, is_warning
from generators.files.source import Source
from generators.tables.assembly import assemble
from generators.tables.cells.documents import table_source
from generators.tables.cells.loading import find_sheets
from generators.tables.cells.sheets import Sheet
from generators.tables.incomplete import read_complete_rows
from generators.tables.links.edges.files import open_network
from generators.tables.options import TableOptions
from generators.tables.vocabulary import SIDES
from solvers._support.errors import InputError
from solvers.problem.instance import Instance


def read(
    given: dict[str, Any],
    k: int | None,
    opening_cost: float | None,
    format: str | None,
    options: TableOptions,
    notify: Notify | None,
) -> Instance:
    """`given` has each table, or None, by its purpose. The other arguments are those of `read_tables`."""
    sources = {
        purpose: table_source(table, f"{purpose}s") for purpose, table in given.items() if table is not None
    }
    sheets = _open(sources, format, options)
    name = next(iter(sources.values())).stem
    try:
        instance = read_complete_rows(sheets, lambda copies: assemble(copies, name, k, opening_cost))
    except InputError as error:
        raise _with_earlier_guesses(error, sheets, sources) from None
    deliver(_notices(sheets), notify)
    return instance


def _open(sources: dict[str, Source], format: str | None, options: TableOptions) -> dict[str, Sheet]:
    network = open_network(sources["edge"], format, options) if "edge" in sources else None
    if not network:
        return find_sheets(sources, options)
    tables = {purpose: source for purpose, source in sources.items() if purpose != "edge"}
    return (find_sheets(tables, options) if tables else {}) | {"edge": network}


def _notices(sheets: dict[str, Sheet]) -> list[str]:
    """What there is to say of each sheet, once, however many purposes it serves."""
    used = [sheets[purpose] for purpose in ("site", "client", "cost", "edge") if purpose in sheets]
    by_label = {sheet.label: sheet for sheet in used}
    return [line for label, sheet in by_label.items() for line in about(label, sheet.notices)]


def _with_earlier_guesses(
    error: InputError, sheets: dict[str, Sheet], sources: dict[str, Source]
) -> InputError:
    """The error, followed by the doubtful guesses before it, since one of them may be the real cause."""
    for side in SIDES:
        if side in sheets and side not in sources:
            sheets[side].doubt(f"it is taken for the {side}s", f"--{side}s-sheet none leaves it out")
    guesses = [line.removeprefix(WARNING) for line in _notices(sheets) if is_warning(line)]
    return InputError(". Before that, in ".join([str(error), *guesses]))
