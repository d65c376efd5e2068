"""One date or time, in its many spellings."""

import re
import warnings
from contextlib import suppress
from datetime import date, datetime

from generators.tables.numbers import is_number
from generators.tables.sheets import tidy

_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})(?!\d)[.,T]?(.*)")
_ISO_DATE = re.compile(r"\d{4}-(\d\d-\d\d($|[T ])|W\d\d)")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)\.?( .*)?")
_CJK_DATE = re.compile(r"(\d{4}) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日일]")
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(\d{6,8})( .*)?")
_YEAR = r"(?:19|20)\d\d"
_MONTH_OF_YEAR = re.compile(rf"(Q?\d\d?)[-/. ]({_YEAR})|({_YEAR})[-/. ]?(Q\d|(?<=\D)\d\d?)")
MONTH_AND_NUMBER = re.compile(r"([^\W\d]{3,}|\d\d?)([-/.'’ ]+)(\d\d)")
_DEFAULTS = datetime(2000, 1, 1), datetime(2004, 3, 2)  # what a cell leaves out differs between the two

# Months in German, French, Spanish, Italian, Portuguese and Dutch that English does not cover.
_MONTHS = {
    "Jan": "januar|jänner|janv(ier)?|ene(ro)?|gen(naio)?|janeiro|januari",
    "Feb": "februar|févr(ier)?|febrero|febbraio|fev(ereiro)?|februari",
    "Mar": "märz?|mrz|mars|marzo|março|maart|mrt",
    "Apr": "avr(il)?|abr(il)?|aprile",
    "May": "mai|mayo|mag(gio)?|maio|mei",
    "Jun": "juni|juin|junio|giu(gno)?|junho",
    "Jul": "juli|juil(let)?|julio|lug(lio)?|julho",
    "Aug": "août|ago(sto)?|augustus",
    "Sep": "septembre|septiembre|set(tembre|embro)?",
    "Oct": "okt(ober)?|octobre|octubre|ott(obre)?|out(ubro)?",
    "Nov": "novembre|noviembre|novembro",
    "Dec": "dez(ember|embro)?|déc(embre)?|dic(iembre|embre)?",
    "": "de|uhr",
}
_FOREIGN = re.compile(
    "|".join(rf"\b(?P<_{name}>{forms})\b" for name, forms in _MONTHS.items()), re.IGNORECASE
)


def read_moment(cell: str, order: str) -> tuple[datetime, tuple[bool, bool]]:
    """The moment, and whether the cell gives its year and its month. `order` is a value of --date-order."""
    if _ISO_DATE.match(cell):
        with suppress(ValueError):
            return datetime.fromisoformat(cell), (True, True)
    text = _CJK_DATE.sub(r"\1-\2-\3", WEEKDAY.sub("", tidy(cell)))
    if month := _month(text, order):
        return month, (True, True)
    if match := _NUMERIC_DATE.match(text):
        order = "ymd" if len(match[1]) == 4 else order
        text = f"{_date(order, match.group(1, 3, 4))} {match[5].strip()}".strip()
        with suppress(ValueError):
            return datetime.fromisoformat(text), (True, True)
    elif match := _DAY_AND_MONTH.fullmatch(text):
        text = _date(order.replace("y", "") + "y", (match[1], match[2], "2000")) + (match[3] or "")
        return read_moment(text, order)[0], (False, True)
    elif match := _RUN_TOGETHER.fullmatch(text):
        text = _date(order, _split(match[1], order)) + (match[2] or "")
    elif is_number(text):
        raise ValueError(text)
    return _spelt_out(text)


def _month(text: str, order: str) -> datetime | None:
    """The start of a month or a quarter, such as 11.2023 or Q4 2023, and in the order "my", Nov-23."""
    if match := _MONTH_OF_YEAR.fullmatch(text):
        part, year = match[1] or match[4], int(match[2] or match[3])
        return datetime(year, 3 * int(part[1:]) - 2 if part[0] == "Q" else int(part), 1)
    if order == "my" and (match := MONTH_AND_NUMBER.fullmatch(text)):
        month = int(match[1]) if match[1].isdecimal() else _spelt_out(match[1])[0].month
        return datetime.strptime(f"{match[3]} {month}", "%y %m")
    return None


def _split(digits: str, order: str) -> tuple[str, ...]:
    """The parts of 25012024 or 250124. A spreadsheet drops the leading zero of 05012024."""
    year = _YEAR if len(digits) > 6 else r"\d\d"
    pattern = "".join(f"({year})" if part == "y" else r"(\d\d)" for part in order)
    if not (match := re.fullmatch(pattern, digits.zfill(8) if len(digits) == 7 else digits)):
        raise ValueError(digits)
    return match.groups()


def _spelt_out(text: str) -> tuple[datetime, tuple[bool, bool]]:
    from dateutil.parser import parse

    text = _FOREIGN.sub(lambda month: str(month.lastgroup)[1:], text)
    text = re.sub(r"\b(?:UTC|GMT) ?(?=[-+]\d)", "", text)  # dateutil reads UTC+2 as two hours behind
    with warnings.catch_warnings(action="error"):  # an unknown time zone is only a warning
        one, other = (parse(text, default=default) for default in _DEFAULTS)
    return one, (one.year == other.year, one.month == other.month)


def _date(order: str, numbers: tuple[str, ...]) -> str:
    parts = dict(zip(order, numbers, strict=True))
    year = int(parts["y"]) if len(parts["y"]) > 2 else datetime.strptime(parts["y"], "%y").year
    return date(year, int(parts["m"]), int(parts["d"])).isoformat()
