"""The text of a table that may have been saved in a Windows code page."""

import re

from generators.files.text import decode, marked_encoding
from generators.tables.sheets import Sheet
from solvers.errors import InputError

# By code page, the letters beyond ASCII of each language that uses it.
_ALPHABETS = {
    "cp1252": "äöüßé àâæçéèêëîïôœùûü áéíñóúüºª áàâãçéêíóôõúºª àèéìòù åäöé æøåé áðéíóúýþæö àçèéíïòóú·",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıöşüâİ",
}
# Czech, Turkish and Hungarian in cp1252: letters that Western languages have, but seldom in these places.
_MISREAD = re.compile("[øØ][eiíáì]|[èÈ][aeiouáí]|[ýì][a-z]|õ(?!e)")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_CLEAR_LEAD = 0.1


def table_text(data: bytes, sheet: Sheet) -> str:
    """Unicode is taken as it is. A code page is the user's, or else a guess that is announced.

    Digits and separators are the same in every code page, so a wrong guess can only misspell names.
    """
    try:
        return decode(data)
    except InputError as error:
        if marked_encoding(data) or b"\0" in data:
            raise
        fault = error
    if encoding := sheet.reading.options.encoding:
        return decode(data, encoding)
    lenient = data.decode("utf-8", "replace")
    mostly_utf8 = len(lenient) - len(lenient.encode("ascii", "ignore")) >= 2 * lenient.count("\ufffd")
    latin = [] if mostly_utf8 else _latin_pages(data)
    guess = latin[0] if latin else None if mostly_utf8 else _other_page(data)
    if guess is None:
        raise InputError(
            f"{fault}: save the file as UTF-8, or name its code page with --encoding (cp1252 is Western, "
            "cp1250 Central European, cp1251 Cyrillic, cp932 Japanese, gbk Chinese, cp949 Korean)"
        )
    text = decode(data, guess)
    sample = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
    spelling = f", which gives '{sample[0]}'" if sample else ""
    sheet.note(f"not UTF-8, so read as {guess}{spelling}; if that is misspelt, use --encoding")
    for rival in latin[1:]:
        spellings = ((word.decode(guess), word.decode(rival)) for word in _WORD.findall(data))
        if pair := next((pair for pair in spellings if pair[0] != pair[1]), None):
            sheet.note(
                f"the code page is uncertain: '{pair[0]}' would be '{pair[1]}' with --encoding {rival}"
            )
    return text


def _latin_pages(data: bytes) -> list[str]:
    """Statistics need more text than a list of names has, so Latin code pages are told by their alphabets.

    The best is the one in which each word suits some language; then cp1252; then one language suits all.
    After it come those that fit nearly as well.
    """
    words = [word for word in set(_WORD.findall(data)) if not word.isascii()]
    scores = {}
    for page in _ALPHABETS:
        if "\ufffd" not in data.decode(page, "replace"):
            strange = [_strange_letters(word.decode(page), page) for word in words]
            one_language = min(map(sum, zip(*strange, strict=True)))
            scores[page] = sum(map(min, strange)), page != "cp1252", one_language
    ranked = sorted(scores, key=scores.__getitem__)
    long_runs = sum(bool(re.search(rb"[\x80-\xff]{4}", word)) for word in words)
    if not ranked or scores[ranked[0]][0] > 1 + len(words) / 4 or long_runs > len(words) / 10:
        return []
    return [page for page in ranked if scores[page][0] <= scores[ranked[0]][0] + 1]


def _strange_letters(word: str, page: str) -> list[int]:
    """For each language, how many of the word's characters it lacks. A sign by itself, like €, is fine."""
    signs = "’–—\xa0€" + (word if len(word) <= 2 and not word.isalpha() else "")
    odd = [letter for letter in word if not letter.isascii() and letter not in signs]
    misread = page == "cp1252" and bool(_MISREAD.search(word))
    return [misread + sum(c not in known + known.upper() for c in odd) for known in _ALPHABETS[page].split()]


def _other_page(data: bytes) -> str | None:
    """The code page in which the words look clearly the most like some language, if there is one."""
    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
    matches = from_bytes(lines, cp_isolation=_OTHER_SCRIPTS)
    ranked = [(match.coherence - match.chaos, match.encoding) for match in matches]
    ranked.sort(key=lambda pair: (-pair[0], pair[1] != "cp1251"))
    for _, page in ranked:  # a wrong code page scatters the capitals
        words = [
            word for word in re.findall(r"[^\W\d]+", lines.decode(page, "replace")) if not word.isascii()
        ]
        if sum(map(str.istitle, words)) > 0.7 * len(words):
            return page
    clear = len(ranked) == 1 or (ranked and ranked[0][0] - ranked[1][0] >= _CLEAR_LEAD)
    return ranked[0][1] if clear else None
