"""A solver of another make, to set ours beside: SCIP on the textbook model."""

from solvers.demands import merge_clients
from solvers.offline import verify
from solvers.offline.deadline import Deadline
from solvers.optimum import Optimum
from solvers.problem import Instance


def solve_with_scip(instance: Instance, time_limit: float) -> Optimum:
    """Default settings, which are one thread and no gap. The limit and the time cover building the model."""
    import pyscipopt

    deadline, demands = Deadline(time_limit), merge_clients(instance)
    model = pyscipopt.Model()
    model.hideOutput()
    y = [model.addVar(vtype="B", obj=cost) for cost in instance.opening_costs.tolist()]
    for place, k, weight in zip(demands.places, demands.k.tolist(), demands.weights, strict=True):
        costs = enumerate((weight * instance.connection_costs[place]).tolist())
        x = {site: model.addVar(ub=1, obj=cost) for site, cost in costs if cost < float("inf")}
        model.addCons(pyscipopt.quicksum(x.values()) == k)
        for site, link in x.items():
            model.addCons(link <= y[site])
    model.setParam("limits/time", min(deadline.remaining, 1e20))
    model.optimize()
    seconds = deadline.elapsed
    sites = tuple(j for j in range(instance.m) if not model.getNSols() or model.getVal(y[j]) > 0.5)
    _, cost = verify(instance, sites)
    lower = cost if model.getStatus() == "optimal" else min(max(model.getDualbound(), 0), cost)
    return Optimum(lower, cost, sites, "scip", seconds)
