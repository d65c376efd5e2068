"""The largest instance that the suite accepts."""

from solvers.errors import InputError

MAX_COSTS = 250_000_000
MAX_ARRIVALS = 20_000_000
MAX_SIDE = 5_000_000

# Working memory: the matrix, the solver's sorted copy and its site indices; the books kept per item.
_BYTES_PER_COST = 24
_BYTES_PER_ITEM = 100


def check_size(places: int, sites: int, arrivals: int = 0) -> None:
    """Refuse an instance that is too large. Call this before allocating anything of that size."""
    places, sites, arrivals = int(places), int(sites), int(arrivals)
    if places * sites <= MAX_COSTS and arrivals <= MAX_ARRIVALS and max(places, sites) <= MAX_SIDE:
        return
    gibibytes = (_BYTES_PER_COST * places * sites + _BYTES_PER_ITEM * (places + sites + arrivals)) >> 30
    raise InputError(
        f"the instance is too large: {places:,} client places x {sites:,} sites"
        f"{f' with {arrivals:,} arrivals' if arrivals > places else ''} would need about "
        f"{gibibytes + 1:,} GiB of memory; the limits are {MAX_COSTS:,} costs (places x sites), "
        f"{MAX_SIDE:,} places or sites, and {MAX_ARRIVALS:,} arrivals"
    )
