"""A study as the user describes it: a TOML file, flags or keyword arguments, all with the same keys."""

import os
import tomllib
from dataclasses import asdict, dataclass, field, fields
from numbers import Integral, Real
from pathlib import Path
from typing import Any, get_args, get_origin

from generators import TableOptions
from generators.files.source import Source
from generators.files.text import decode
from solvers.errors import InputError, unknown_name
from solvers.offline import DEFAULT_SOLVER, SOLVERS

VERSION = 1
BUILT_IN = {path.stem: path for path in sorted(Path(__file__).with_name("studies").glob("*.toml"))}
DEFAULT_ALGORITHMS = (
    "onmfl",
    "onmfl:thresholds=per-facility",
    "onmfl-repaired",
    "onmfl-lazy",
    "ommfl",
    "ommfl:base=primal-dual",
    "ommfl:base=meyerson",
    "primal-dual-k",
    "greedy",
    "cheapest-k",
)
TABLES = ("sites", "clients", "costs")
SOURCES = ("family", "files", *TABLES)
_PATHS = ("files", *TABLES, "plugins")


@dataclass(frozen=True)
class Experiment:
    """A grid: every source of instances at every n, m, value of `options`, k and order."""

    name: str = ""
    family: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    sites: str = ""
    clients: str = ""
    costs: str = ""
    n: tuple[int, ...] = ()
    m: tuple[int, ...] = ()
    k: tuple[int | str, ...] = ()
    order: tuple[str, ...] = ("given",)
    algorithms: tuple[str, ...] = DEFAULT_ALGORITHMS
    instances: int = 5
    trials: int = 10
    opening_cost: float | None = None
    format: str | None = None
    options: dict[str, Any] = field(default_factory=dict)  # a family's options, each a value or a list
    table: dict[str, Any] = field(default_factory=dict)  # how to read `sites`, `clients` and `costs`

    def __post_init__(self) -> None:
        for key in ("instances", "trials"):
            if getattr(self, key) < 1:
                raise InputError(f"{key} must be at least 1, not {getattr(self, key)}")


@dataclass(frozen=True)
class Study:
    title: str = "Online multi-facility location"
    description: str = ""
    seed: int = 0
    solver: str = DEFAULT_SOLVER
    time_limit: float = 60
    run_limit: float = 60
    cross_check: bool = False
    answers: bool = False
    plugins: tuple[str, ...] = ()
    experiments: tuple[Experiment, ...] = ()

    def __post_init__(self) -> None:
        if self.solver not in SOLVERS:
            raise unknown_name("solver", self.solver, SOLVERS)
        for key in ("time_limit", "run_limit"):
            if not getattr(self, key) > 0:
                raise InputError(f"the {key.replace('_', ' ')} must be positive, not {getattr(self, key):g}")

    def to_toml(self) -> str:
        """Every setting spelled out, with absolute paths, so that the text repeats this study anywhere."""
        import tomli_w

        def filled(values: dict[str, Any]) -> dict[str, Any]:
            return _anchored({key: v for key, v in values.items() if v not in (None, "", (), {})}, Path.cwd())

        values = asdict(self)
        experiments = [filled(each) for each in values.pop("experiments")]
        return tomli_w.dumps({"version": VERSION, **filled(values), "experiment": experiments})


_EXPERIMENT_KEYS = {each.name: each.type for each in fields(Experiment)}
_TABLE_KEYS = {each.name: each.type for each in fields(TableOptions)}
_STUDY_KEYS = {each.name: each.type for each in fields(Study) if each.name != "experiments"}


def make_study(config: str | os.PathLike[str] | None, overrides: dict[str, Any]) -> Study:
    """The study in `config`, a file or a built-in name, with `overrides` applied to all its experiments."""
    overrides = check_keys(overrides, _STUDY_KEYS | _EXPERIMENT_KEYS)
    top, experiments = _read(config) if config else ({}, [{}])
    resolved = []
    for own in experiments:
        values = top | own
        if overrides.keys() & SOURCES:  # other instances replace the file's; one table replaces only its like
            kept = () if overrides.keys() & {"family", "files"} else TABLES
            values = {key: value for key, value in values.items() if key not in SOURCES or key in kept}
        values = values | overrides | {"table": values.get("table", {}) | overrides.get("table", {})}
        resolved.append(Experiment(**{key: v for key, v in values.items() if key in _EXPERIMENT_KEYS}))
    settings = {key: value for key, value in (top | overrides).items() if key in _STUDY_KEYS}
    return Study(**settings, experiments=tuple(resolved))


def _read(config: str | os.PathLike[str]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The file's top-level keys, which are defaults for its experiments, and each experiment's own."""
    path = Path(config)
    if not path.is_file() and not path.suffix:
        if str(config) not in BUILT_IN:
            raise unknown_name("study", str(config), BUILT_IN)
        path = BUILT_IN[str(config)]
    source = Source.load(path)
    try:
        top = tomllib.loads(decode(source.data))
        if (version := top.pop("version", VERSION)) != VERSION:
            raise InputError(f"it has format version {version}, and this release reads version {VERSION}")
        experiments = top.pop("experiment", None) or [{}]
        if not isinstance(experiments, list) or not all(isinstance(each, dict) for each in experiments):
            raise InputError("start each experiment with [[experiment]], in double brackets")
        top = check_keys(top, _STUDY_KEYS | _EXPERIMENT_KEYS | {"experiment": dict})
        for key in (key for each in experiments for key in each if key in _STUDY_KEYS):
            raise InputError(f"{key} applies to the whole study: put it above the first [[experiment]]")
        own = [_anchored(check_keys(each, _EXPERIMENT_KEYS), path.parent) for each in experiments]
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise InputError(f"{config}: {error}") from None
    return _anchored(top, path.parent), own


def _anchored(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Resolve the paths among `values` against `folder`."""

    def anchor(paths: str | tuple[str, ...]) -> Any:
        return str(folder / Path(paths).expanduser()) if isinstance(paths, str) else tuple(map(anchor, paths))

    return {key: anchor(value) if key in _PATHS and value else value for key, value in values.items()}


def check_keys(values: dict[str, Any], kinds: dict[str, Any]) -> dict[str, Any]:
    """Check each value against its key's annotation. A single value may stand for a list of one."""
    checked: dict[str, Any] = {}
    for key, value in values.items():
        if key not in kinds:
            raise unknown_name("key", key, kinds)
        if get_origin(kinds[key]) is tuple:
            items = (
                list(value) if hasattr(value, "__iter__") and not isinstance(value, str | dict) else [value]
            )
            if not items:
                raise InputError(f"{key} is an empty list")
            checked[key] = tuple(dict.fromkeys(_one(key, item, get_args(kinds[key])[0]) for item in items))
        elif key == "table":
            checked[key] = check_keys(_one(key, value, dict), _TABLE_KEYS)
        else:
            checked[key] = _one(key, value, kinds[key])
    return checked


def _one(key: str, value: Any, kind: Any) -> Any:
    wanted = {
        bool: (bool, "true or false"),
        int: (Integral, "a whole number"),
        float: (Real, "a number"),
        str: (str | os.PathLike, "text in quotes"),
        dict: (dict, "a table"),
    }
    allowed = [
        each
        for each in ((dict,) if get_origin(kind) is dict else get_args(kind) or (kind,))
        if each in wanted
    ]
    for each in allowed:
        if isinstance(value, wanted[each][0]) and isinstance(value, bool) == (each is bool):
            return each(value)
    raise InputError(f"{key} must be {' or '.join(wanted[each][1] for each in allowed)}, not {value!r}")
