"""Study files: the built-in ones, the user's, and the resolved one that each output folder gets."""

import os
import tomllib
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bench.planning.study import TABLES, Study
from bench.planning.study_keys import EXPERIMENT_KEYS, STUDY_KEYS, check_keys
from generators.files.source import Source
from generators.files.text import decode
from solvers.errors import InputError, unknown_name

VERSION = 1
BUILT_IN = {path.stem: path for path in sorted(Path(__file__).parents[1].glob("studies/*.toml"))}
_PATHS = ("files", *TABLES, "plugins")


def study_text(study: Study) -> str:
    """Every setting spelled out, with absolute paths, so that the text repeats `study` from any folder."""
    import tomli_w

    def filled(values: dict[str, Any]) -> dict[str, Any]:
        return _anchored({key: v for key, v in values.items() if v not in (None, "", (), {})}, Path.cwd())

    values = asdict(study)
    experiments = [filled(each) for each in values.pop("experiments")]
    return tomli_w.dumps({"version": VERSION, **filled(values), "experiment": experiments})


def read_study(config: str | os.PathLike[str]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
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
        top = check_keys(top, STUDY_KEYS | EXPERIMENT_KEYS | {"experiment": dict})
        for key in (key for each in experiments for key in each if key in STUDY_KEYS):
            raise InputError(f"{key} applies to the whole study: put it above the first [[experiment]]")
        own = [_anchored(check_keys(each, EXPERIMENT_KEYS), path.parent) for each in experiments]
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise InputError(f"{config}: {error}") from None
    return _anchored(top, path.parent), own


def _anchored(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Resolve the paths among `values` against `folder`."""

    def anchor(paths: str | tuple[str, ...]) -> Any:
        return str(folder / Path(paths).expanduser()) if isinstance(paths, str) else tuple(map(anchor, paths))

    return {key: anchor(value) if key in _PATHS and value else value for key, value in values.items()}
