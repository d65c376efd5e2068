"""What was run, and where the optima came from."""

from reports.analysis.scores import grouped
from reports.analysis.study import StudyAnalysis
from reports.tables.notes import widest_gap
from reports.tables.table import TextTable
from reports.wording import count, duration, span


def what_was_run(study: StudyAnalysis) -> str:
    if not study.cases:
        return "No case was completed."
    cases = study.cases
    needs = span(k for case in cases for k in (case.facts.k_min, case.facts.k))
    clients = _sizes([case.facts.n for case in cases], "client")
    sites = _sizes([case.facts.m for case in cases], "site")
    told = (
        f"This study ran {count(len({each.algorithm for each in study.scores}), 'algorithm')} on "
        f"{count(len(cases), 'case')}, with n = {clients}, m = {sites} and k = {needs}."
    )
    if all(case.optimum.status == "optimal" and not case.doubtful for case in cases):
        told += " The optimum is proven." if len(cases) == 1 else " Every optimum is proven."
    return told


def _sizes(values: list[int], noun: str) -> str:
    return count(1, noun) if max(values) == 1 else f"{span(values)} {noun}s"


def engines_table(study: StudyAnalysis) -> TextTable:
    rows = []
    for engine, optima in grouped((case.optimum for case in study.cases), lambda each: each.engine).items():
        gaps = [each for each in optima if each.status != "optimal"]
        widest = widest_gap(gaps) if gaps else ""
        slowest = duration(max(each.seconds for each in optima))
        rows.append((engine, str(len(optima) - len(gaps)), str(len(gaps)), widest, slowest))
    header = ("engine", "proven", "not proven", "widest gap", "slowest")
    return TextTable(
        "Optima by engine", header, rows, "lrrrr", "Counts are of cases."
    ).without_empty_columns()
