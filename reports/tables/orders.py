"""The paper's orders of growth at constant 1, beside the ratios of the algorithms they belong to."""

from reports.analysis.growth import ORDERS, Order
from reports.analysis.scores import Score, completed, grouped
from reports.analysis.study import Study
from reports.tables.table import Table
from reports.wording import number, ratio_text, sentences


def orders_table(study: Study) -> Table:
    """Every case if there are few; otherwise each algorithm's case with the largest ratio / bound."""
    rows = []
    for order in ORDERS:
        scores = [each for each in completed(study.scores) if order.guarantee(each)]
        if not study.itemised:
            own = grouped(scores, lambda each: each.algorithm).values()
            scores = [_nearest(each, order) for each in own]
        rows += [(each.case.label * (len(study.cases) > 1), *_cells(each, order)) for each in scores]
    header = ("case", "algorithm", "claim", "ratio", "bound", "ratio / bound", "outside the guarantee")
    note = sentences(
        "For each algorithm, the case where ratio / bound is largest." * (not study.itemised),
        "; ".join(f"{order.name} is O({order.formula})" for order in ORDERS) + ".",
        "Both are taken at constant 1, so a quotient above 1 is no violation. Corollary 1 promises little: "
        "opening the k cheapest sites and never another (cheapest-k) is already within c_max/c_min.",
    )
    return Table("Ratios beside the paper's bounds", header, rows, "lllrrrl", note).without_empty_columns()


def _nearest(scores: list[Score], order: Order) -> Score:
    return max(
        scores, key=lambda each: each.ratio.value / order.at(each.case.facts) if order.covers(each) else -1
    )


def _cells(score: Score, order: Order) -> tuple[str, ...]:
    bound, made = order.at(score.case.facts), order.guarantee(score)
    measured = (number(bound), ratio_text(score.ratio.over(bound))) if order.covers(score) else ("", "")
    return (
        score.algorithm,
        order.name,
        ratio_text(score.ratio),
        *measured,
        made.not_applicable if made else "",
    )
