import os
import re
import subprocess
import sys

from bench.planning import fingerprint
from tests.commands import ROOT


def test_the_quick_scan_of_our_imports_misses_none_that_the_parser_finds():
    for module in fingerprint._our_modules():
        source = fingerprint.module_source(module)
        assert not re.search(r"^ *from \.", source, re.MULTILINE)
        assert set(fingerprint._our_imports(module)) >= set(fingerprint._ours(fingerprint.imported(source)))


def test_a_stray_file_beside_the_source_is_no_module(tmp_path, monkeypatch):
    for name in ("__init__.py", "real.py", "real.old.py", "._real.py", ".checkpoints/real.py"):
        (tmp_path / "solvers" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "solvers" / name).touch()
    monkeypatch.setattr(fingerprint, "ROOT", tmp_path)
    assert fingerprint._our_modules.__wrapped__() == {"solvers", "solvers.real"}


def test_planning_needs_no_numba():
    """Importing it takes longer than all the rest of a command that has nothing to compute."""
    program = (
        "import sys, bench.api; from bench.planning.algorithms import ALGORITHMS, resolve_algorithms; "
        "resolve_algorithms(list(ALGORITHMS), []); sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


PLUG_IN = """
import os, sys
from solvers import Decision

print("loaded by", "a worker" if "serve()" in " ".join(sys.orig_argv) else "the command")

class First:
    def __init__(self, setting):
        pass

    def serve(self, client):
        return Decision([0], [0])
"""
RERUN = """
import sys
from bench.compare import main

status = main("--plugin first.py --family planar-uniform -n 4 --algorithms First --no-report".split())
print("imported:", *sorted({"scipy", "numba", "matplotlib", "generators.tables.assembly"} & set(sys.modules)))
sys.exit(status)
"""


def test_an_unchanged_rerun_starts_no_worker_but_an_edited_plug_in_is_checked_again(tmp_path):
    def compare():
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        words = [sys.executable, "-c", RERUN]
        return subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)

    (tmp_path / "first.py").write_text(PLUG_IN)
    assert "loaded by a worker" in compare().stderr

    again = compare()
    assert again.returncode == 0
    assert "loaded by a worker" not in again.stderr
    assert again.stdout.endswith("imported:\n")

    (tmp_path / "first.py").write_text(f"{PLUG_IN}\nos._exit(7)")
    edited = compare()
    assert edited.returncode == 2
    assert "cannot load first.py: a worker process died" in edited.stderr
