"""Play one run under the referee, a client at a time, and tell it."""

from collections.abc import Iterator

import numpy as np

from bench.explaining.bids import BidsNarrator
from bench.explaining.extension import ExtensionNarrator
from bench.explaining.rounding import RoundingNarrator
from bench.explaining.scenes import Narrator, Part, Scene, Turn, figure
from bench.planning.algorithms import Algorithm
from bench.storage.descriptions import describe_built_in
from reports.wording import count, number
from solvers.online.metric.ommfl import Ommfl
from solvers.online.metric.primal_dual import PrimalDual
from solvers.online.nonmetric.onmfl import Onmfl
from solvers.problem.instance import Instance
from solvers.problem.predictions import NO_SITE
from solvers.referee.built_in import is_built_in
from solvers.referee.protocol import Decision
from solvers.referee.referee import Referee
from solvers.results.optimum import Optimum, ratio


class Story:
    """`decisions` and `cost` are those of the run, as far as `scenes` has told it."""

    def __init__(self, instance: Instance, algorithm: Algorithm, seed: int) -> None:
        self._instance = instance
        self._algorithm = algorithm
        self._seed = seed
        self.decisions: list[Decision] = []
        self.cost = 0.0

    def scenes(self, clients: int) -> Iterator[Scene]:
        """The rule, and then the first so many clients. The others are served in silence."""
        instance = self._instance
        with self._algorithm.playing(instance, self._seed) as start:
            referee = start()
            narrator = self._narrator_of(referee)
            sizes = f"{count(instance.n, 'client')} and {count(instance.m, 'site')}, at seed {self._seed}."
            yield Scene(
                f"{self._algorithm.text} on {instance.name or 'the instance'}", [sizes, *narrator.rule()]
            )
            for arrival in range(instance.n):
                turn = self._turn(arrival, referee)
                if arrival < clients:
                    narrator.watch(turn)
                decision = referee.decide(instance.costs, turn.place, turn.k, turn.predicted)
                self.decisions.append(decision)
                self.cost = referee.ledger.opening_cost + referee.ledger.connection_cost
                if arrival < clients:
                    yield from self._client(narrator, turn, decision)

    def ending(self, optimum: Optimum, clients: int) -> Scene:
        sites = Narrator(self._instance).sites
        opened = [site for decision in self.decisions for site in decision.open]
        untold = self._instance.n - clients
        parts: list[Part] = []
        if untold > 0:
            parts.append(f"It serves {count(untold, 'more client')}. To see them, raise --clients-shown.")
        parts.append(
            f"In all it opens {sites(opened) if opened else 'nothing'}, and pays {figure(self.cost)}."
        )
        best = f"opens {sites(optimum.open)}, and pays {figure(optimum.cost)}"
        share = number(ratio(self.cost, optimum.cost))
        if optimum.status == "optimal":
            parts += [f"The optimum {best}.", f"So this run costs {share} times the optimum."]
        else:
            parts += [
                f"The best known solution {best}.",
                f"So this run costs at least {share} times the optimum.",
            ]
        return Scene("With hindsight", parts)

    def _narrator_of(self, referee: Referee) -> Narrator:
        """A plug-in may be a subclass that decides in another way."""
        running = referee.algorithm
        if not is_built_in(running):
            return Narrator(self._instance)
        if type(running) is Onmfl:
            return RoundingNarrator(self._instance, running)
        if isinstance(running, PrimalDual):
            return BidsNarrator(self._instance, running, self._algorithm.spec.options.get("discount", 1))
        if type(running) is Ommfl:
            return ExtensionNarrator(self._instance, running)
        return Narrator(self._instance, describe_built_in(self._algorithm.text).summary)

    def _turn(self, arrival: int, referee: Referee) -> Turn:
        instance = self._instance
        place = int(instance.arrivals[arrival])
        predicted = None
        if instance.predictions is not None:
            predicted = [site for site in instance.predictions[arrival].tolist() if site != NO_SITE]
        (costs,) = instance.costs.block(np.array([place]))
        return Turn(arrival, place, int(instance.k[arrival]), costs, predicted, tuple(referee.open))

    def _client(self, narrator: Narrator, turn: Turn, decision: Decision) -> Iterator[Scene]:
        name = f" ({self._instance.place_name(turn.place)})" if self._instance.place_names else ""
        title = f"Client {turn.arrival}{name} needs {count(turn.k, 'site')}"
        stages = narrator.reasons(turn, decision)
        if turn.predicted:
            stages[0].insert(0, f"It predicts {narrator.sites(turn.predicted)}.")
        stages[-1].append(self._bill(narrator, turn, decision))
        for at, parts in enumerate(stages, start=1):
            yield Scene(f"{title}: round {at} of {len(stages)}" if len(stages) > 1 else title, parts)

    def _bill(self, narrator: Narrator, turn: Turn, decision: Decision) -> str:
        opening = self._instance.opening_costs[list(decision.open)].sum()
        linking = turn.costs[list(decision.connect)].sum()
        opens = f"{narrator.sites(decision.open)} for {figure(opening)}" if decision.open else "nothing"
        links = f"{narrator.sites(decision.connect)} for {figure(linking)}"
        return f"It opens {opens}, and links to {links}. The cost so far is {figure(self.cost)}."
