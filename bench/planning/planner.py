"""Turn a study into a plan, and into the recipes and algorithms that carry it out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from bench.planning.algorithms import Algorithm, resolve_algorithms
from bench.planning.grid import OWN, Supply, supplies
from bench.planning.origins import as_flags
from bench.planning.plan import Plan, PlannedAlgorithm, PlannedCase, PlannedPoint
from bench.planning.plugins import Plugin
from bench.planning.recipe import Recipe
from bench.planning.study import Experiment, Study
from generators.adversary import ADAPTIVE
from generators.families import HARD_FAMILIES
from generators.families.cities import CREDIT
from generators.needs import parse_k
from generators.orders import ORDERS
from solvers.errors import unknown_name
from solvers.problem import Instance

_MAP_CLIENTS = 300  # a family's map shows the case nearest to this size


@dataclass
class Work:
    study: Study
    plan: Plan
    recipes: dict[str, Recipe] = field(default_factory=dict)  # by key, as in `plan.cases`
    algorithms: dict[str, Algorithm] = field(default_factory=dict)  # by text, as in `plan.algorithms`


def plan_study(study: Study, plugins: Sequence[Plugin], given: Sequence[Instance] = ()) -> Work:
    """Check every name and read every file, but build no instance."""
    solver = study.solver + "+cross-check" * study.cross_check
    work = Work(study, Plan(study.title, study.seed, solver, {}, {}, [], {}))
    for experiment in study.experiments:
        for order in experiment.order:
            if order not in (*ORDERS, ADAPTIVE):
                raise unknown_name("order", order, (*ORDERS, ADAPTIVE))
        algorithms = resolve_algorithms(experiment.algorithms, plugins)
        for each in algorithms:
            plugin = as_flags(plugin=each.plugin.path) if each.plugin else []
            work.algorithms[each.text] = each
            work.plan.algorithms[each.text] = PlannedAlgorithm(
                str(each.spec), each.key, ["--algorithms", each.text, *plugin]
            )
        needs = dict.fromkeys(map(_spelled, experiment.k)) or [None]
        grid = product(supplies(experiment, given), needs, experiment.order)
        points = [_plan_point(work, experiment, algorithms, *setting) for setting in grid]
        name = experiment.name or ", ".join(dict.fromkeys(each.split(":")[0] for each in experiment.family))
        work.plan.experiments.append((name or "Your instances", points))
    _choose_maps(work.plan)
    if any(case.family == "cities" for case in work.plan.cases.values()):
        work.plan.provenance["data"] = CREDIT
    return work


def _spelled(k: int | str) -> str:
    values = parse_k(k)
    return f"{values[0]}-{values[-1]}" if len(values) > 1 else str(values[0])


def _plan_point(
    work: Work, experiment: Experiment, algorithms: list[Algorithm], supply: Supply, k: str | None, order: str
) -> PlannedPoint:
    study, own = work.study, supply.family == OWN
    k = k if own else k or "1"

    def add(recipe: Recipe, players: list[Algorithm], fallback: str | None = None) -> str:
        flags = as_flags(
            order=recipe.order, seed=study.seed, solver=study.solver, time_limit=f"{study.time_limit:g}"
        )
        planned = PlannedCase(
            family=supply.family,
            k=k,
            order=recipe.order,
            label=recipe.origin.label,
            hard=supply.family in HARD_FAMILIES,
            answers=own or study.answers,
            mapped=own,
            arguments=[*recipe.origin.arguments, *(["-k", k] if k else []), *flags],
            trials={},
            fallback=fallback,
        )
        trials = work.plan.cases.setdefault(recipe.key, planned).trials
        trials.update({each.text: max(experiment.trials, trials.get(each.text, 0)) for each in players})
        work.recipes.setdefault(recipe.key, recipe)
        return recipe.key

    cases = []
    for origin in supply.origins:
        if order == ADAPTIVE:
            fallback = add(Recipe(origin, k, "given", study.seed), [])
            cases += [
                add(Recipe(origin, k, order, study.seed, each), [each], fallback) for each in algorithms
            ]
        else:
            cases.append(add(Recipe(origin, k, order, study.seed), algorithms))
    coordinates = supply.coordinates | ({"k": int(k) if k.isdigit() else k} if k else {}) | {"order": order}
    texts = [each.text for each in algorithms]
    return PlannedPoint(coordinates, list(dict.fromkeys(cases)), texts, experiment.trials)


def _choose_maps(plan: Plan) -> None:
    def distance(point: PlannedPoint) -> float:
        return abs(math.log(float(point.coordinates.get("n", 1)) / _MAP_CLIENTS))

    points = [point for _, each in plan.experiments for point in each if "family" in point.coordinates]
    chosen: dict[float | str, str] = {}
    for point in sorted(points, key=distance):
        chosen.setdefault(point.coordinates["family"], point.cases[0])
    for key in chosen.values():
        plan.cases[key] = replace(plan.cases[key], mapped=not plan.cases[key].hard)
