"""Which of the three steps of the paper's metric algorithm opened each site, and made each link."""

from bench.explaining.scenes import Narrator, Part, Turn, figure
from solvers.online.metric.ommfl import Ommfl
from solvers.problem.instance import Instance
from solvers.referee.protocol import Decision

_RULE = (
    "Step 1: the base, {base}, serves the client as if k were 1. It sees only the sites that it has opened.",
    "Step 2: for the first client, or a later one that lacks open sites, the cheapest other sites open.",
    "Step 3: the client is linked to k − 1 other open sites.",
)


class ExtensionNarrator(Narrator):
    def __init__(self, instance: Instance, algorithm: Ommfl) -> None:
        super().__init__(instance)
        self._algorithm = algorithm

    def rule(self) -> list[Part]:
        return [step.format(base=self._algorithm._base_name) for step in _RULE]

    def reasons(self, turn: Turn, decision: Decision) -> list[list[Part]]:
        by_base = self._algorithm._by_base  # its decision for this client alone
        opened_by_base = by_base.opened.tolist()
        primary = int(by_base.links.site[0])
        rows = {}
        for site in self.worth_showing([*decision.open, *decision.connect], turn.costs):
            opened_by = "step 1" if site in opened_by_base else "step 2"
            linked_by = "step 1" if site == primary else "step 3"
            rows[site] = (
                "open" if site in turn.open else figure(self.instance.opening_costs[site]),
                figure(turn.costs[site]),
                opened_by if site in decision.open else "",
                linked_by if site in decision.connect else "",
            )
        header = ("opening cost", "link cost", "opened by", "linked by")
        parts: list[Part] = [self.table(header, rows, "rrll")]
        if again := [site for site in opened_by_base if site in turn.open]:
            parts.append(f"The base opens {self.sites(again)}, which step 2 has already paid for.")
        return [parts]
