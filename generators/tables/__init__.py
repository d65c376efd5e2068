"""Instances from the user's own tables: text, workbooks, JSON and data frames.

`reading` makes an instance of the files in these steps:

1. `cells` turns each file into a `Sheet`: rows of text, whatever the format was.
2. `columns` finds the `Table` in a sheet: its header, its rows of data, and the role of each `Column`.
3. `values` reads a column as numbers, dates, angles or points.
4. `sides` gathers what is known of the sites and of the clients: names, amounts and predictions.
5. `links` prices the links between them, by a cost table, a graph or coordinates.
6. `assembly` builds the instance. Where rows lack a value, `incomplete` has it start again without them.

Every step has to guess. `guesses` has the rule by which a guess goes on, warns or stops, `vocabulary` has the
usual titles, and `options` has the user's ways to overrule a guess.
"""

from typing import Any

from generators.building.notices import Notify
from generators.files.request import check_opening_cost
from generators.tables.options import TableOptions
from solvers.problem.instance import Instance

__all__ = ["TableOptions", "read_tables"]

_DEFAULTS = TableOptions()


def read_tables(
    sites: Any = None,
    clients: Any = None,
    costs: Any = None,
    *,
    edges: Any = None,
    k: int | None = None,
    opening_cost: float | None = None,
    format: str | None = None,
    options: TableOptions = _DEFAULTS,
    notify: Notify | None = None,
) -> Instance:
    """Read an instance from up to three tables.

    A table is the path of a text table, a workbook, JSON or a .npy file; a data frame of pandas, Polars or
    Arrow; an array; or a dictionary of columns. Without `costs` or `edges`, a link costs the distance
    between coordinates, and one table may serve as both sites and clients.

    Args:
        sites: A table with a row for each site.
        clients: A table with a row for each client.
        costs: The connection costs, as a matrix or with a row for each link.
        edges: A table with a row for each edge of a network, or a TNTP, DIMACS or GraphML file. A link
            costs the shortest path from the client to the site.
        k: How many sites every client needs. It replaces the clients' own k, which is 1 if they have none.
        opening_cost: The cost of every site that has none in the tables.
        format: That of `edges`, if it is "tntp", "dimacs" or "graphml". By default the content decides.
        options: Overrules how the tables are understood.
        notify: Is given a line on how each table was understood, and one for each doubtful guess. Without
            it, a doubtful guess is a Python warning.

    Returns:
        The instance, named after the first of `clients`, `sites`, `costs` and `edges` that is given.

    Raises:
        InputError: If a table cannot be read, or nothing supports a guess. The message names the cause.

    Example:
        >>> depots = {"name": ["A", "B"], "x": [0, 6], "y": [0, 8], "opening cost": [10, 20]}
        >>> customers = {"name": ["C"], "x": [0], "y": [8]}
        >>> instance = read_tables(depots, customers)
        >>> instance.connection_costs.tolist()
        [[8.0, 6.0]]
    """
    from generators.tables.reading import read  # late, since a command needs only the options to start

    check_opening_cost(opening_cost)
    given = {"client": clients, "site": sites, "cost": costs, "edge": edges}
    return read(given, k, opening_cost, format, options, notify)
