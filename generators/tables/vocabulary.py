"""The usual titles of columns and sheets, whatever their case, spacing, accents and units."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

SIDES = ("site", "client")

_NOUNS = {
    "site": "site facility candidate warehouse depot store plant hub dc supplier server factory branch shop "
    "center centre station standort lager filiale entrepot almacen",
    "client": "client customer user consumer tract demand kunde kunden cliente",
}
_SIDE_OF = {
    form: side
    for side, nouns in _NOUNS.items()
    for noun in nouns.split()
    for form in (noun, noun + "s", noun[:-1] + "ies")
}
_OUTLET = re.compile("(store|shop|outlet|retailer|dealer)s?|branch(es)?|filialen?")
_INITIALS = {"s": "site", "f": "site", "w": "site", "wh": "site", "c": "client", "cust": "client"}

_LENGTHS = "km|m|mi|miles?|kilomet(er|re)s?|met(er|re)s?|ft|feet"
_UNITS = _LENGTHS + "|min|s|h|kg|t|deg|degrees?|dd|eur|euros?|usd|gbp|chf|utc"
# What may follow "per" or a slash in the title of a cost that is paid once for a site.
_NO_RATE = re.compile(
    "y|yr|year|a|an|annum|jahr|ano|mo|month|monat|mois|mes|quarter|wk|week|day|period|location"
    "|o|opening|fixed|setup|costs?|rent"
)
_FILLER = re.compile(
    rf"{_UNITS}|in|of|per|the|total|annual|yearly|monthly|daily|year|coords?|coordinates?|pos|position"
    r"|geo|gps|wgs|84|decimal"
)

# For each role, patterns for a title's words run together, the best first.
_TITLES = {
    "name": (
        "name|label|title|nom|nombre|nome|naam|nazwa|bezeichnung|название|名称|名前",
        "city|town|place|location|node|stadt|ort|ville|ciudad",
    ),
    "id": ("id|key|code|no|nr|num|number|identifier|ref", "geoid|zip|zipcode|postcode|objectid|fid"),
    "x": ("(point|location|utm|centroid)?x|easting|east|rechtswert",),
    "y": ("(point|location|utm|centroid)?y|northing|north|hochwert",),
    "latitude": ("(intpt)?lat|latitude?|latitudine|breite|breitengrad|широта|纬度|緯度",),
    "longitude": ("(intpt)?lon|lng|long|longitude?|longitudine|lange|langengrad|долгота|经度|経度",),
    "point": ("wkt|wktgeom(etry)?|geom(etry)?(wkt)?",),
    "opening_cost": (
        "(opening|open|fixed|setup|build|building|construction|installation)costs?|costtoopen|costopening"
        "|opening|fixed|fixcost|fixkosten|eroffnungskosten|coutfixe|coste?o?fijo",
        "costs?|f|kosten|cout|costo|coste|capex|rent|setup",
    ),
    "demand": ("demands?|bedarf|nachfrage|demande|demanda", "weight|quantity|qty|volume|menge"),
    "k": (
        "(required|req)?k(required|value|i)?|redundancy|required|requirement|needed|min(imum)?(sites|facilities)"
        "|(required|num|numberof)?connections(required|needed)?",
    ),
    "arrival": (
        "(arrival|arrives|arrived|ankunfts?)(at|on|time|date|datetime|timestamp|order|rank|zeit)?",
        "timestamp|datetime|(order|signup|request|start|join|created|joined)?date|(created|joined)(at)?|datum",
        "time|zeit",
    ),
    "cost": (
        "(connection|link|transport|transportation|shipping|assignment|service|travel|unit)?costs?"
        "|kosten|cout|costo|coste",
        "(road|network|driving|travel)?dist(ance)?s?|length|entfernung|distanz|distancia|km|miles|(kilo)?met(er|re)s",
        "(travel|drive|driving)?time|duration|minutes|price|value|weight",
    ),
}
_PATTERNS = {role: [re.compile(pattern) for pattern in patterns] for role, patterns in _TITLES.items()}

# Failing those, a column of numbers whose title contains one of these, such as "Demand 2024".
_CONTAINS = {
    "latitude": r"\blat(itude)?\b",
    "longitude": r"\b(lon|lng|longitude)\b|\blong$",
    "opening_cost": r"\b(opening|fixed|setup|set up) costs?\b",
    "demand": r"^(?!.*\b(id|no|point|node|code)\b).*\bdemand\b",
    "arrival": r"^(order|sequence|seq)$",
    "cost": r"\b(costs?|dist|distance)\b",
}
LOOSE = 9

_ENDS = {"from": "origin|from|source|src|start|input|i", "to": "destination|dest|to|target|end|j"}
_TOTAL = re.compile(
    r"(grand|sub)?(totals?|sum)|subtotal.+|summe|gesamt|totale|somme|totaal|итого|合计|合計"
    r"|average|avg|mean|median|minimum|maximum|mittelwert|durchschnitt|moyenne|promedio"
)


@lru_cache(maxsize=4096)
def words(title: str) -> tuple[str, ...]:
    """'OpeningCost (EUR)' is ('opening', 'cost')."""
    bare = re.sub(r"[(\[].*?[)\]]", " ", title[:200])
    return all_words(bare if bare.strip() else title)


def all_words(title: str) -> tuple[str, ...]:
    """Those in brackets too."""
    plain = unicodedata.normalize("NFKD", title[:200])
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).casefold()))


def side_of(title: str) -> str | None:
    """ "site" or "client" if the title names just one of them, as "Store ID" and "Customer 7" do."""
    sides = {_SIDE_OF[word] for word in words(title) if word in _SIDE_OF}
    return sides.pop() if len(sides) == 1 else None


def is_outlet(title: str) -> bool:
    """Stores and the like are sites to a customer, but clients of a warehouse."""
    return any(map(_OUTLET.fullmatch, words(title))) and "candidate" not in words(title)


def side_of_labels(labels: list[str]) -> str | None:
    """The side that names such as "Depot North" or "C12" suggest, if they all agree."""
    sides = {side_of(label) or _INITIALS.get(label.rstrip("0123456789_- ").lower()) for label in labels[:20]}
    return sides.pop() if len(sides) == 1 else None


def end_of(title: str) -> str | None:
    """ "from" or "to", for the titles of an origin-destination table."""
    first = "".join(words(title)[:1])
    return next((end for end, pattern in _ENDS.items() if re.fullmatch(pattern, first)), None)


def is_rate(title: str) -> bool:
    """Whether a cost is for each kilometre, pallet or the like, rather than for each site or year."""
    return any(not _NO_RATE.fullmatch(word) and _SIDE_OF.get(word) != "site" for word in _divisors(title))


def _divisors(title: str) -> list[str]:
    found = all_words(title.replace("/", " per "))
    return [word for before, word in pairwise(found) if before in ("per", "pro", "je", "par", "por")]


def rank(title: str, role: str) -> int | None:
    """How well `title` fits `role`: 0 is best, `LOOSE` is worst, and None is not at all."""
    found = words(title)
    core = [word for word in found if not _FILLER.fullmatch(word)] or list(found[-1:])
    specific = [word for word in core if word not in _SIDE_OF or word == role]
    if role == "name" and core and core != ["demand"] and specific in ([], ["point"]):
        return 0  # "Customer" or "Demand point"
    if role == "opening_cost" and is_rate(title):
        return None
    if role == "cost" and any(
        re.fullmatch(_LENGTHS + "|h|hour|minute|min", word) for word in _divisors(title)
    ):
        return None  # a tariff, not the cost of the link
    forms = {"".join(found), "".join(core)}
    if role != "cost":  # the cost of a site is not the cost of a link
        forms.add("".join(specific))
    for place, pattern in enumerate(_PATTERNS[role]):
        if any(map(pattern.fullmatch, forms)):
            return place
    return LOOSE if role in _CONTAINS and re.search(_CONTAINS[role], " ".join(found)) else None


@lru_cache(maxsize=4096)
def roles_of(title: str) -> frozenset[str]:
    """Every role that a column with this title could have."""
    roles = {role for role in _TITLES if rank(title, role) is not None}
    return frozenset(roles | {end} if (end := end_of(title)) and len(words(title)) < 3 else roles)


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch("".join(words(label))))


def is_unit(cell: str) -> bool:
    """Whether a cell could be in a row of units below the header."""
    return bool(
        re.fullmatch(rf"[(\[].*[)\]]|\W*(k?({_UNITS}|€)|units?|text|pcs|°\W?[nsew])?(/\w+)?", cell.casefold())
    )
