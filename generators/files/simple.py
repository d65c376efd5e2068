"""UflLib's simple format."""

import numpy as np

from generators.files.numbers import Numbers, check_header
from generators.files.request import Request
from solvers.problem import Instance

_HEADER = 3


def read_simple(numbers: Numbers, request: Request) -> Instance:
    """`m n 0`; then a line for each site: its number from 1, its opening cost and n connection costs."""
    m, n = numbers.count(0, "the number of sites"), numbers.count(1, "the number of clients")
    check_header(n, m)
    if third := numbers.count(2, "the header's third number", least=0):
        raise numbers.error(2, f"the header ends in {third}, not 0, so the file is for another problem")
    _check_site_numbers(numbers, m, n)
    numbers.expect(_HEADER + m * (n + 2), f"{m:,} sites and {n:,} clients")
    numbers.require_costs(_HEADER)
    rows = numbers.values[_HEADER:].reshape(m, n + 2)
    return request.numbered(rows[:, 1], rows[:, 2:].T.copy())


def _check_site_numbers(numbers: Numbers, m: int, n: int) -> None:
    """A line with a cost too few or too many shows as a wrong site number after it."""
    found = numbers.values[_HEADER :: n + 2][:m]
    wrong = np.flatnonzero(found != np.arange(1, len(found) + 1))
    if wrong.size:
        site = int(wrong[0])
        cause = f"expected site number {site + 1} and found {found[site]:g}"
        if site:
            before = numbers.line(_HEADER + (site - 1) * (n + 2))
            cause += f"; does line {before} have an opening cost and exactly {n} connection costs?"
        raise numbers.error(_HEADER + site * (n + 2), cause)
