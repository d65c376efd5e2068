"""Lists of algorithms, in which a bare value continues the option before it: `coin:p=0.8,1,1.2,greedy`."""

import re
from collections.abc import Callable, Container, Iterable, Iterator

from solvers._support.errors import InputError

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_SEVERAL_VALUES = re.compile(r"(?<==)[^:=(),]*(?:,[^:=(),]*)+")


def expand_list(items: Iterable[str], names: Container[str], is_valid: Callable[[str], bool]) -> list[str]:
    """One text for each algorithm, without repeats. Several swept options give every combination.

    Args:
        items: Each is an algorithm, a bare value, or a list of those with commas.
        names: An item that starts with one of these is an algorithm, and never a value.
        is_valid: Whether a text is one algorithm as it stands. Any comma in it is then part of a value.
    """
    texts: list[str] = []
    for group in _groups(items, names, is_valid):
        texts += _combinations(",".join(group)) if len(group) > 1 else group
    return list(dict.fromkeys(texts))


def _groups(items: Iterable[str], names: Container[str], is_valid: Callable[[str], bool]) -> list[list[str]]:
    """Each is an algorithm, and the values that continue it."""
    groups: list[list[str]] = []
    for item in items:
        if "," in item and is_valid(item):
            groups.append([item])
            continue
        for word in map(str.strip, item.split(",")):
            if groups and _continues(",".join(groups[-1]), word, names, is_valid):
                groups[-1].append(word)
            else:
                groups.append([word])
    return groups


def _continues(before: str, word: str, names: Container[str], is_valid: Callable[[str], bool]) -> bool:
    """A word that is no valid value is left to be refused as a misspelt algorithm."""
    start = word.partition(":")[0].strip()
    if "=" in start and "=" in before and start not in names:
        raise InputError(f"a colon, and not a comma, goes between options: write {before}:{word}")
    if before.count("(") > before.count(")"):
        return True
    if start in names or not re.search(r"=[^:()]*$", before):
        return False
    is_number = re.fullmatch(f"{NUMBER}|[-+]?inf|nan", start)
    return bool(is_number) or all(map(is_valid, _combinations(f"{before},{word}")))


def _combinations(text: str) -> Iterator[str]:
    found = _SEVERAL_VALUES.search(text)
    if not found:
        yield text
        return
    for value in found[0].split(","):
        yield from _combinations(text[: found.start()] + value + text[found.end() :])
