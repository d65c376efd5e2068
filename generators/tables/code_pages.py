"""The text of a table that may have been saved in a Windows code page."""

import re
import unicodedata

from generators.files.text import decode, marked_encoding
from generators.tables.sheets import Sheet
from solvers.errors import InputError

# The letters beyond ASCII that one language uses, by code page, the more common first.
_ALPHABETS = {
    "cp1252": "äöüßé àâæçéèêëîïôœùûü áéíñóúüºª áàâãçéêíóôõúºª àèéìòù åäöé æøåé áðéíóúýþæö àçèéíïòóú·",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıöşüâİ",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
# How Czech and Turkish look in cp1252: as letters that Western languages use, but seldom in these places.
_MISREAD = re.compile("[øØ][eiíáì]|[èÈ][aeiouáí]|[ýì][a-z]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")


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
    damaged = lenient.count("\ufffd")
    mostly_utf8 = len(lenient) - len(lenient.encode("ascii", "ignore")) >= 2 * damaged
    guess = None if mostly_utf8 else _code_page(data)
    if guess is None:
        raise InputError(f"{fault}: save the file as UTF-8, or name its code page with --encoding")
    text = decode(data, guess)
    sample = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
    spelling = f", which gives '{sample[0]}'" if sample else ""
    sheet.note(f"not UTF-8, so read as {guess}{spelling}; if that is misspelt, use --encoding")
    return text


def _code_page(data: bytes) -> str | None:
    """Statistics need more text than a list of names has, so Latin code pages are told by their alphabets."""
    accented = [word for word in set(_WORD.findall(data)) if not word.isascii()]
    foreign = sum(len(re.findall(rb"[\x80-\xff]", word)) > max(1, 0.7 * len(word)) for word in accented)
    if foreign > len(accented) / 2:
        return _other_script(data)
    usable = [page for page in _ALPHABETS if "\ufffd" not in data.decode(page, "replace")]
    return min(usable, key=lambda page: sum(_oddness(word, page) for word in accented), default=None)


def _oddness(word: bytes, page: str) -> int:
    """How many characters of the word are strange to the language that suits it best."""
    text = word.decode(page)
    letters = [letter for letter in text if not letter.isascii() and not _is_sign(letter, len(text))]
    alphabets = _ALPHABETS[page].split()
    strange = min(sum(letter not in known + known.upper() for letter in letters) for known in alphabets)
    return strange + (page == "cp1252" and bool(_MISREAD.search(text)))


def _is_sign(character: str, word_length: int) -> bool:
    """Punctuation, or a symbol that stands by itself, as a currency sign does."""
    kind = unicodedata.category(character)[0]
    return character in "’–—\xa0" or (kind != "L" and word_length == 1)


def _other_script(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
    best = from_bytes(lines, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else None
