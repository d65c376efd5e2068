"""Which tables sum a study up."""

from reports.analysis.study import Study
from reports.tables.cases import case_table, optima_table
from reports.tables.ratios import ranking_table
from reports.tables.table import Table


def result_tables(study: Study) -> list[Table]:
    """Case by case if there are few, or else the optima of the user's files; then the rankings."""
    tables = []
    if study.itemised:
        tables += [case_table(case, scores) for case, scores in study.cases.items()]
    elif study.files:
        tables.append(optima_table({case: study.cases[case] for case in study.files}))
    ordinary = [each for each in study.rankings if each.instances > 1 and not each.cases[0].hard]
    return tables + [ranking_table(each) for each in ordinary]
