"""What a column's heading says of its numbers: a unit of length, a multiple or a hemisphere."""

import re

from generators.tables.sheets import Column
from generators.tables.vocabulary import all_words
from solvers.arrays import Floats

_KILOMETRES = {
    "km|kilomet(er|re)s?": 1.0,
    "m|met(er|re)s?": 0.001,
    "mi|miles?": 1.609344,
    "ft|feet": 0.0003048,
}
_MONEY = r"(?:[$€£]|eur\b|usd\b|gbp\b|chf\b)"
_MULTIPLES = {
    1e3: rf"\b[kt]{_MONEY}|\bk {_MONEY}|{_MONEY} ?k\b|\(k\)|thousand|tausend|\btsd\b"
    r"|(?<![\d,.])000s?\b|(\bin |\bx ?|[(\[$€£])1,?000s?\b",
    1e6: rf"\bm ?{_MONEY}|{_MONEY} ?m[mn]?\b|million|\bmio\b",
}
_COMPASS = {
    "N": "n|north|nord",
    "S": "s|south|sud|sur",
    "E": "e|east|ost|est|este",
    "W": "w|west|ouest|oeste",
}


def mentions(column: Column, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in all_words(column.heading))


def kilometres_in_unit(column: Column) -> float | None:
    """The length of the unit that the heading or the first cell names, if they name just one."""
    said = all_words(f"{column.heading} {column.cells[0]}")
    found = [size for unit, size in _KILOMETRES.items() if any(re.fullmatch(unit, word) for word in said)]
    return found[0] if len(found) == 1 else None


def hemisphere(column: Column, letters: str) -> str | None:
    """The one of two `letters` that the heading names, as "Longitude (W)" does and "(E/W)" does not."""
    found = [letter for letter in letters if mentions(column, _COMPASS[letter])]
    return found[0] if len(found) == 1 else None


def multiplied_out(column: Column, values: Floats) -> Floats:
    """Amounts under a heading such as "Fixed cost (k€)", in the plain unit that the other costs have."""
    for multiple, pattern in _MULTIPLES.items():
        if re.search(pattern, column.heading.lower().replace("_", " ")):
            column.sheet.note(f"{column.label} is multiplied by {multiple:,.0f}, as its heading says")
            return values * multiple
    return values
