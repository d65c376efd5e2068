"""Which tables sum a study up."""

from reports.analysis.study import Study
from reports.tables.cases import case_table, optima_table
from reports.tables.ratios import ranking_table
from reports.tables.table import Table


def case_tables(study: Study) -> list[Table]:
    """Case by case if there are few, or else the optima of the user's files."""
    if study.itemised:
        return [case_table(case, scores) for case, scores in study.cases.items()]
    return [optima_table({case: study.cases[case] for case in study.files})] if study.files else []


def ranking_tables(study: Study) -> list[Table]:
    return [ranking_table(each) for each in study.rankings if each.instances > 1]
