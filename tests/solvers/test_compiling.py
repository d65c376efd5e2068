import os
import subprocess
import sys

from solvers.arrays import kernel
from tests.commands import ROOT

CALLEE = "from solvers.arrays import kernel\n@kernel\ndef inner():\n    return {}\n"
CALLER = """
from callee import inner
from solvers.arrays import kernel
@kernel
def outer():
    return inner()
print(outer(), sum(outer.compiled.stats.cache_hits.values()))
"""


def test_with_nowhere_to_write_kernels_are_cached_elsewhere_and_follow_the_files_that_they_call(tmp_path):
    blocked = tmp_path / "__pycache__"  # a file in a folder's place stops even the superuser
    blocked.touch()
    (tmp_path / "caller.py").write_text(CALLER)
    kept = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    places = {"HOME": blocked, "XDG_CACHE_HOME": blocked, "TMPDIR": tmp_path, "PYTHONPATH": ROOT}

    def run(value):
        (tmp_path / "callee.py").write_text(CALLEE.format(value))
        command, env = [sys.executable, tmp_path / "caller.py"], kept | places
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout.strip()

    assert [run(1), run(1), run(2)] == ["1 0", "1 1", "2 0"]


@kernel
def doubled(number):
    return 2 * number


@kernel
def with_constants(number):
    return doubled(number) + doubled(1) + doubled(20)


def test_a_kernel_is_compiled_once_whoever_calls_it_and_with_whatever_constants():
    with_constants.compiled._cache.flush()  # or it would be loaded, and call for nothing
    assert (doubled(4), with_constants(300)) == (8, 642)
    assert doubled._inner is doubled.compiled
    assert len(doubled.compiled.signatures) == 1
