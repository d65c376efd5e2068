"""What was run, and where the optima came from."""

from reports.analysis.scores import grouped
from reports.analysis.study import Study
from reports.tables.table import Table
from reports.wording import count, duration, listing, span


def what_was_run(study: Study) -> str:
    if not study.cases:
        return "No case was completed."
    cases, runs = list(study.cases), [run for each in study.scores for run in each.runs]
    sources = listing((case.instance if case.family == "file" else case.family for case in cases), most=12)
    needs = span(k for case in cases for k in (case.facts.k_min, case.facts.k))
    stopped = listing(
        f"{amount:,} {status}"
        for status in ("declined", "failed")
        if (amount := sum(run.status == status for run in runs))
    )
    proven = sum(case.optimum.status == "optimal" for case in cases)
    return (
        f"{count(len({run.algorithm for run in runs}), 'algorithm')} on {count(len(cases), 'case')} "
        f"({sources}), with n = {span(case.facts.n for case in cases)} clients, "
        f"m = {span(case.facts.m for case in cases)} sites and k = {needs}: {count(len(runs), 'run')}"
        f"{f', of which {stopped}' * bool(stopped)}. A case is one instance at one k in one arrival order. "
        "A ratio is the online cost, averaged over trials, divided by the offline optimum"
        + (", which is proven in every case." if proven == len(cases) else ".")
    )


def engines_table(study: Study) -> Table:
    rows = []
    for engine, optima in grouped((case.optimum for case in study.cases), lambda each: each.engine).items():
        gaps = [1 - each.lower_bound / each.cost for each in optima if each.status != "optimal"]
        widest = f"{100 * max(gaps):.3g}%" if gaps else ""
        slowest = duration(max(each.seconds for each in optima))
        rows.append((engine, str(len(optima) - len(gaps)), str(len(gaps)), widest, slowest))
    header = ("engine", "proven", "not proven", "widest gap", "slowest")
    return Table("Optima by engine", header, rows, "lrrrr", "Counts are of cases.").without_empty_columns()
