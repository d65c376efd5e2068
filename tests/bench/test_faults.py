"""Real processes, really interrupted. A plug-in holds the study at a known point until it is let go."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from tests.commands import plugin, query, rows, spawn, wait_for

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


class Study:
    def __init__(self, folder):
        self.folder, self.gate, self.held = folder, folder / "gate", folder / "held"
        hold = (
            f"while setting.n == 30 and not Path({str(self.gate)!r}).exists(): "
            f"Path({str(self.held)!r}).write_text(str(os.getpid())); time.sleep(0.05)"
        )
        plugin(folder, start=hold)
        (folder / "own.txt").write_text("2 3\n0 5\n0 7\n" + "1 2 3\n1 4 1\n1 2 2\n" + " " * 20_000)

    def start(self, out, *more, **options):
        words = (
            "own.txt --family planar-uniform -n 10,20,30 -m 6 -k 2 --instances 1 --trials 3 --plugin mine.py"
        )
        return spawn(
            "bench.compare", *words.split(), "--no-report", "--out", out, *more, cwd=self.folder, **options
        )

    def finish(self, out, *more):
        self.gate.touch()
        return self.outcome(self.start(out, *more), out)

    def outcome(self, process, out):
        _, said = process.communicate(timeout=200)
        assert process.returncode == 0, said
        return rows(self.folder / out)

    def held_worker(self):
        return psutil.Process(int(wait_for(lambda: self.held.exists() and self.held.read_text())))


@pytest.fixture
def study(tmp_path):
    study = Study(tmp_path)
    yield study
    study.gate.touch()


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    found = Study(tmp_path_factory.mktemp("undisturbed")).finish("out", "--jobs", "1")
    assert {row["status"] for row in found} == {"ok"}
    return found


def gone(processes):
    def running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(running, processes))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_command_leaves_no_process_and_resumes(study, undisturbed, stop):
    process = study.start(
        "out", "--jobs", "2", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    study.held_worker()
    kept = "SELECT (SELECT count(*) FROM optima), count(*) FROM runs WHERE study = 1"
    wait_for(lambda: query(study.folder / "out", kept)[0] >= (4, 40))
    workers = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(stop)
    _, said = process.communicate(timeout=30)
    assert process.returncode == (-stop if stop == signal.SIGKILL else 130)
    assert "Traceback" not in said
    wait_for(lambda: gone(workers), 10)

    partial = spawn("bench.report", "out", "--no-report", cwd=study.folder)
    assert all(row in undisturbed and row["n"] != "30" for row in study.outcome(partial, "out"))
    assert study.finish("out") == undisturbed
    assert query(study.folder / "out", kept)[0][1] >= 40


def test_a_killed_worker_is_replaced(study, undisturbed):
    process = study.start("out", "--jobs", "2")
    study.held_worker().kill()
    study.gate.touch()
    assert study.outcome(process, "out") == undisturbed


@pytest.mark.parametrize("room", [20_000, 70_000])
def test_a_full_disk_loses_nothing(study, undisturbed, room):
    import resource

    study.gate.touch()
    process = study.start("out", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    _, said = process.communicate(timeout=200)
    assert process.returncode == 1
    assert "results.sqlite" in said
    assert "Traceback" not in said
    assert query(study.folder / "out", "PRAGMA integrity_check") == [("ok",)]
    assert study.finish("out") == undisturbed


def test_a_second_command_waits_for_the_folder(study, undisturbed):
    first = study.start("out")
    study.held_worker()
    second = study.start("out")
    assert "waiting for another command" in second.stderr.readline()
    study.gate.touch()
    assert study.outcome(first, "out") == study.outcome(second, "out") == undisturbed
    assert query(study.folder / "out", "SELECT DISTINCT study FROM runs") == [(1,)]


def test_dask_gives_the_same_rows_though_a_worker_dies(study, undisturbed, tmp_path_factory):
    pytest.importorskip("distributed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, elsewhere = f"tcp://127.0.0.1:{port}", tmp_path_factory.mktemp("no-shared-disk")
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    with ExitStack() as cluster:

        def dask(*words):
            process = spawn("dask", *words, *local, cwd=elsewhere, stderr=subprocess.DEVNULL)
            cluster.callback(process.wait)
            cluster.callback(process.kill)
            return process

        dask("scheduler", "--port", port)
        workers = [dask("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        process = study.start("out", "--scheduler", address)
        cluster.callback(process.kill)
        child = study.held_worker()
        assert child.ppid() in [worker.pid for worker in workers]
        assert Path(child.cwd()) == elsewhere
        os.kill(child.ppid(), signal.SIGKILL)
        wait_for(lambda: gone([child]), 10)
        study.gate.touch()
        assert study.outcome(process, "out") == undisturbed
        wait_for(lambda: not any(psutil.Process(worker.pid).children() for worker in workers), 10)
