"""The solutions themselves, as two tables under the user's own names."""

from collections.abc import Iterator
from pathlib import Path

from bench.storage.collect import Collected
from bench.storage.records import SPARE, Layout
from bench.storage.store import Store, optimum_owner, run_owner
from reports.files import write_csv

_LEAD = ("instance", "k", "order", "solution")


def write_answers(store: Store, collected: Collected, folder: Path) -> list[Path]:
    """Write the optimum and each algorithm's first trial, for the cases that the plan asks answers of."""
    if not any(each.planned.answers for each in collected.entries):
        return []
    sites, links = folder / "open_sites.csv", folder / "connections.csv"
    write_csv(
        sites,
        (*_LEAD, "site", "opening_cost"),
        (
            (*lead, layout.site_names[site], layout.opening_costs[site])
            for lead, layout, opened, _ in _solutions(collected)
            for site in opened
        ),
    )
    write_csv(
        links,
        (*_LEAD, "client", "site", "role", "first_arrival", "links", "cost"),
        (
            (*lead, layout.place_names[str(place)], *_site(layout, site), *numbers)
            for lead, layout, _, key in _solutions(collected)
            for place, site, *numbers in store.connections(*key) or ()
        ),
    )
    return [sites, links]


def _site(layout: Layout, site: int) -> tuple[str, str]:
    return ("", "spare") if site == SPARE else (layout.site_names[site], "serving")


def _solutions(
    collected: Collected,
) -> Iterator[tuple[tuple[str, ...], Layout, tuple[int, ...], tuple[str, str]]]:
    """Each solution's leading cells, its case's layout, its open sites, and the key of its connections."""
    seen = set()
    for entry in collected.entries:
        run, layout = entry.runs[0], entry.layout
        case, finished = run.case, run.status == "ok"
        # An adversary that could not play has no sequence, and so no optimum.
        if not entry.planned.answers or layout is None or (case.adaptive and not finished):
            continue
        solutions = []
        if finished:
            solutions.append((run.algorithm, run.open, run_owner(entry.algorithm_key, entry.first_seed)))
        if case not in seen:
            seen.add(case)
            name = "optimum" if case.optimum.status == "optimal" else "best found (not proven)"
            name += f" against {run.algorithm}" if case.adaptive else ""
            solutions.insert(0, (name, case.optimum.open, optimum_owner(case.optimum.open)))
        for name, opened, owner in solutions:
            yield (case.instance, case.k, case.order, name), layout, opened, (entry.sequence, owner)
