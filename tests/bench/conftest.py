import pytest

from bench.__main__ import main


@pytest.fixture
def omfl(tmp_path, monkeypatch, capfd):
    """Run a command in an empty folder, check its exit status, and return what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more, status=0):
        try:
            code = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            code = stop.code
        printed = capfd.readouterr()
        assert code == status, printed.err
        assert "Traceback" not in printed.err
        return printed

    return run
