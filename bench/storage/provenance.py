"""What produced a study's results."""

import json
import os
import platform
import shlex
import subprocess
import sys
from datetime import datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from bench.planning.fingerprint import ROOT

_PACKAGES = ("omfl-bench", "numpy", "numba", "highspy", "pulp", "networkx", "scipy", "matplotlib")


def provenance(workers: str) -> dict[str, str]:
    return {
        "command": shlex.join(["python", *sys.orig_argv[1:]]),
        "date": datetime.now().astimezone().isoformat(" ", "seconds"),
        "commit": _commit(),
        "machine": f"{_processor()}, {os.cpu_count()} cores, {platform.platform()}",
        "workers": workers,
        "packages": ", ".join([f"Python {platform.python_version()}", *map(_version, _PACKAGES)]),
    }


def with_earlier(latest: dict[str, str], contributors: list[dict[str, str]]) -> dict[str, str]:
    """Add the earlier commands whose results were reused, with whatever was different then."""
    earlier: dict[str, str] = {}
    for each in contributors:
        if each != latest:
            changed = [
                key for key in ("commit", "machine", "workers", "packages") if each[key] != latest[key]
            ]
            earlier.setdefault("".join(f", {key} {each[key]}" for key in changed), each["date"])
    reused = "; ".join(f"from {date}{changes}" for changes, date in earlier.items())
    return latest | ({"reused results": reused} if reused else {})


def _version(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return f"{package} (not installed)"


def _commit() -> str:
    if (ROOT / ".git").exists():
        try:
            words = ["git", "describe", "--always", "--abbrev=12", "--dirty= with changes"]
            return subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=True).stdout.strip()
        except (OSError, subprocess.CalledProcessError):
            pass
    return _installed_commit() or "unknown: not run from a git checkout"


def _installed_commit() -> str:
    """The commit that pip recorded, if the package was installed from a git URL."""
    for record in ROOT.glob("omfl_bench-*.dist-info/direct_url.json"):
        return str(json.loads(record.read_bytes()).get("vcs_info", {}).get("commit_id", ""))[:12]
    return ""


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()
