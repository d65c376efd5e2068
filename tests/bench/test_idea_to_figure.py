"""The walk-through in docs/adding-an-algorithm.md, with its studies made smaller."""

import re
import shlex
from pathlib import Path

import pytest
from matplotlib import pyplot
from pypdf import PdfReader

from tests.commands import ROOT, rows

pytestmark = pytest.mark.usefixtures("in_process")

PAGE = (ROOT / "docs" / "adding-an-algorithm.md").read_text(encoding="utf-8")
WALK = PAGE.partition("## Using a prediction")[0].replace("\\\n", "")
SMALLER = {
    "compare": "--instances 1 --trials 2 --no-report --no-prefixes -n 10,12",
    "search": "--evaluations 20 --jobs 1",
    "report": "--no-report",
}


def test_an_idea_is_measured_swept_broken_explained_checked_and_drawn(omfl):
    plug_in, drawing = re.findall(r"```python\n(.*?)```", WALK, re.S)
    Path("my_algorithm.py").write_text(plug_in)
    printed = {}
    for line in re.findall(r"^python -m bench\.(.*)", WALK, re.M):
        command, *words = shlex.split(line)
        smaller = SMALLER.get(command, "").split()
        printed[command] = printed.get(command, "") + omfl(command, *words, *smaller).out
    exec(drawing, {})
    pyplot.close("all")

    assert re.search(r"discount.* \d\.\d", printed["compare"])
    assert {row["option_share"] for row in rows("results/sweep")} == {"0.01", "0.03", "0.1", "0.3", "1.0", ""}
    assert printed["explain"].count("times the optimum") == 2
    assert "Client 0" in PdfReader("bids.pdf").pages[1].extract_text()
    assert re.search(r'bench.solve "(.*?)"', WALK)[1] in {row["instance"] for row in rows("results/idea")}
    assert "Minimize" in Path("model.lp").read_text()
    figure = PdfReader(min(Path("results/idea/figures").glob("*.pdf"))).pages[0].extract_text()
    assert "Discounted greedy" in figure
    assert not re.search("onmfl|hedge|bound|ours", figure)
    assert any("With a guard" in path.read_text() for path in Path("results/idea/tables").iterdir())
    assert len({row["algorithm"] for row in rows("results/idea")}) == 3
    assert "that is seen" in PdfReader("share.pdf").pages[0].extract_text()
