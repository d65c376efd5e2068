"""An algorithm as named in a study, in a form that can travel to any worker."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from bench.planning.fingerprint import algorithm_digest, digest, module_source
from bench.planning.plugins import Plugin
from solvers.errors import InconsistencyError, InputError
from solvers.metric import Metric
from solvers.online import ALGORITHMS
from solvers.problem import Instance
from solvers.protocol import OnlineAlgorithm
from solvers.referee import Referee
from solvers.specs import Spec, parse_spec


@dataclass(frozen=True)
class Algorithm:
    text: str  # as the user gave it
    spec: Spec
    key: str  # covers the name, the options and the source
    plugin: Plugin | None = None

    @contextmanager
    def playing(self, instance: Instance, seed: int) -> Iterator[Callable[[], Referee]]:
        """Yield a function that starts a run. Loading and compiling are over by then, so it can be timed."""
        if self.plugin:
            with self.plugin.running(seed) as (classes, has_drawn):
                factory = partial(classes[self.spec.name], **self.spec.options)
                yield partial(Referee, instance, factory, seed, has_drawn)
        else:
            _warm_up(str(self.spec), self.key)
            yield partial(Referee, instance, _built_in(self.spec), seed)


def resolve_algorithms(texts: Sequence[str], plugins: Sequence[Plugin]) -> list[Algorithm]:
    """The algorithms that `texts` name, and then every plug-in that they leave out."""
    known, owners = dict(ALGORITHMS), {}
    for plugin in plugins:
        with plugin.loaded() as classes:
            own = classes.items()
        for name, found in own:
            if name in known:
                raise InputError(
                    f"{plugin.path}: the name '{name}' is taken; set another as the class's `name`"
                )
            known[name], owners[name] = found, plugin
    named = {text.split(":")[0].strip() for text in texts}
    algorithms = []
    for text in [*texts, *(name for name in owners if name not in named)]:
        spec = parse_spec(text, known, "algorithm")
        owner = owners.get(spec.name)
        if owner is None:
            Referee(_tiny_instance(), _built_in(spec))  # its constructor checks the options' values
        algorithms.append(Algorithm(text, spec, _key(spec, owner), owner))
    return algorithms


def _key(spec: Spec, plugin: Plugin | None) -> str:
    source = (
        "\n".join([plugin.source, *plugin.helpers.values()])
        if plugin
        else module_source(ALGORITHMS[spec.name].__module__)
    )
    return digest(str(spec), algorithm_digest(source))


def _built_in(spec: Spec) -> Callable[..., OnlineAlgorithm]:
    return partial(ALGORITHMS[spec.name], **spec.options)


def _tiny_instance() -> Instance:
    return Instance([1], [[1]], metric=Metric(True, "one site", np.zeros((1, 1))))


@cache
def _warm_up(text: str, key: str) -> None:
    spec = parse_spec(text, ALGORITHMS, "algorithm")
    if _key(spec, None) != key:
        raise InconsistencyError(f"a worker has other source code for {text}: install one version everywhere")
    Referee(_tiny_instance(), _built_in(spec)).play()
