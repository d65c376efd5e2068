"""Plausible rules, each with another flaw that leaves its ratio without a bound. A search should find all."""

import numpy as np

from solvers import Decision


class _Rule:
    """Opens the site that is cheapest for the first client, and later the one that `wanted` names, if any."""

    def __init__(self, setting):
        self.f = setting.opening_costs
        self.rng = setting.rng
        self.is_open = np.zeros(len(self.f), bool)
        self.bids = np.zeros(len(self.f))

    def serve(self, client):
        while self.is_open.sum() < client.k:
            self.is_open[self.first(client)] = True
        longest = client.costs_to(client.nearest(self.is_open)).max()
        savings = np.where(self.is_open, 0, np.maximum(longest - client.costs, 0))
        if savings.any() and (site := self.wanted(client, savings)) is not None:
            self.is_open[site] = True
        return Decision(np.flatnonzero(self.is_open), client.nearest(self.is_open))

    def first(self, client):
        return np.where(self.is_open, np.inf, self.f + client.costs).argmin()

    def wanted(self, client, savings):
        """The site whose savings so far most exceed its cost. This is sound."""
        self.bids += savings
        surplus = np.where(savings > 0, self.bids - self.f, -1)
        return surplus.argmax() if surplus.max() >= 0 else None


class Coin(_Rule):
    """Tosses a coin for the nearest closed site alone, so a dear site can hide a cheap one behind it."""

    def wanted(self, client, savings):
        site = savings.argmax()
        return site if self.rng.random() < savings[site] / self.f[site] else None


class Shortlist(_Rule):
    """Looks only at the four sites that would save most."""

    def wanted(self, client, savings):
        return super().wanted(client, np.where(savings >= np.sort(savings)[-4:][0], savings, 0))


class Gambler(_Rule):
    """Now and then it opens the site that would save most, whatever that costs."""

    def wanted(self, client, savings):
        return savings.argmax() if self.rng.random() < 0.03 else super().wanted(client, savings)


class Quota(_Rule):
    """Never opens more than four sites."""

    def wanted(self, client, savings):
        return super().wanted(client, savings) if self.is_open.sum() < 4 else None


class Bargain(_Rule):
    """Of the sites that have paid for themselves it takes the cheapest, however far off."""

    def wanted(self, client, savings):
        self.bids += savings
        paid = (savings > 0) & (self.bids >= self.f)
        return np.where(paid, self.f, np.inf).argmin() if paid.any() else None


class Tolerant(_Rule):
    """Takes opening costs within 1% of each other to be equal, and of such sites sees only the first."""

    def wanted(self, client, savings):
        hidden = np.tril(np.isclose(self.f[:, None], self.f, rtol=0.01), -1).any(axis=1)
        return super().wanted(client, np.where(hidden, 0, savings))


class Saturated(_Rule):
    """Greedy, whose ratio is n on many instances, but it opens nothing once six sites are open."""

    def serve(self, client):
        if self.is_open.sum() < 6:
            self.is_open[(np.where(self.is_open, 0, self.f) + client.costs).argsort()[: client.k]] = True
        return Decision(np.flatnonzero(self.is_open), client.nearest(self.is_open))


class Snob(_Rule):
    """Greedy, but it never opens the dearest site."""

    def serve(self, client):
        prices = np.where(self.is_open, 0, self.f) + client.costs
        prices[self.f.argmax()] = np.inf
        self.is_open[prices.argsort()[: client.k]] = True
        return Decision(np.flatnonzero(self.is_open), client.nearest(self.is_open))
