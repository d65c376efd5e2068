"""Which tables sum a study up."""

from reports.analysis.scores import completed
from reports.analysis.study import Study
from reports.tables.cases import case_table, optima_table
from reports.tables.ratios import ranking_table
from reports.tables.table import Table


def case_tables(study: Study) -> list[Table]:
    """Case by case if there are few, or else the optima of the user's files."""
    # Where the adversary could not play there is no sequence, and so no optimum to show.
    played = {case: scores for case, scores in study.cases.items() if completed(scores) or not case.adaptive}
    if study.itemised:
        return [case_table(case, scores) for case, scores in played.items()]
    own = {case: played[case] for case in study.files if case in played}
    return [optima_table(own)] if own else []


def ranking_tables(study: Study) -> list[Table]:
    return [ranking_table(each) for each in study.rankings if each.instances > 1]
