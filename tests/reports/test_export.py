import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from matplotlib.image import imread
from pypdf import PdfReader

from reports.outputs.export import export
from reports.selection import select
from reports.tables import markup
from reports.tables.markup import latex, plain
from reports.tables.table import TextTable
from solvers._support.errors import InputError
from tests.reports.synthetic import THEOREM, case, flat, trials, varied_study

NAMES = ["$x_1$", "50%", "a|b", "*a* [b](c) <i>", r"\end{table} & #1", "[x] ~^ `y` &amp;", "Zürich"]


@pytest.fixture
def results():
    on = case("../a/b", family="file")
    return flat([run for name in NAMES for run in trials(on, name, 200, 300, guarantees=[THEOREM])])


def test_each_figure_is_a_valid_file_in_each_format(results, tmp_path):
    paths = export(results, tmp_path, ["pdf", "svg", "png"])
    assert set(paths) == set((tmp_path / "figures").iterdir())
    figures = [path for path in paths if path.suffix == ".pdf"]
    assert figures[0].name.startswith("01-ranking")
    for path in figures:
        (page,) = PdfReader(path).pages
        assert "$x_1$" in page.extract_text()
        assert ElementTree.parse(path.with_suffix(".svg")).getroot().tag.endswith("svg")
        assert imread(path.with_suffix(".png"))[..., :3].min() < 0.1
        assert path.stem in (tmp_path / "figures" / "captions.md").read_text(encoding="utf-8")


def test_markdown_reads_back_as_the_same_names(results, tmp_path):
    (path,) = export(results, tmp_path, ["md"])
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(path.read_text(encoding="utf-8"))
    cells = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for cell in cells for child in cell} == {"text"}
    assert {*NAMES, "2.500"} <= {"".join(child.content for child in cell) for cell in cells}


def test_latex_escapes_by_hand():
    text = latex(TextTable("50%", ["a", "b"], [["[x] $x_1$", r"\a & 1 ±2 --k"]], "lr"))
    assert r"{[}x{]} \$x\_1\$ & \textbackslash{}a \& 1 $\pm$2 -{}-k \\" in text
    assert r"\caption{50\%.}" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_each_table_can_be_referred_to(results, tmp_path):
    every_symbol = "".join(chr(code) for code in markup._LATEX if code > 127)
    assert set("λ≤√∞Δ∈₂²") <= set(every_symbol)
    export(select(results, labels={"a|b": every_symbol}), tmp_path, ["tex"])
    export(varied_study(gap=0.1), tmp_path / "more", ["tex"])
    tables = [*tmp_path.glob("tables/*.tex"), *tmp_path.glob("more/tables/mean*.tex")]
    tables += tmp_path.glob("more/tables/grid*.tex")
    assert len(tables) > 3
    body = "".join(
        rf"\input{{{path.relative_to(tmp_path)}}} See \ref{{tab:{path.stem}}}.\clearpage " for path in tables
    )
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
        rf"{body}\input{{summary}}\clearpage\input{{more/summary}}\end{{document}}"
    )
    for _ in range(2):  # the second time resolves the references
        subprocess.run(
            ["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, check=True, stdin=subprocess.DEVNULL
        )
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "paper.pdf").pages)
    assert "50%" in text
    assert f"See {len(tables)}." in text
    assert "??" not in text


def test_a_plain_table_has_one_value_in_each_cell_and_no_owners():
    rows = [
        ["a ±1", "ours", "1.250 ±0.031*", "[1.2, 1.3] +0.090/−0.031"],
        ["b", "yours", "2.000", "declined"],
    ]
    table = plain(TextTable("t", ["algorithm", "whose", "10", "20"], rows, "llrr"))
    assert list(map(list, table.rows)) == [
        ["a ±1", "1.250*", "[1.2, 1.3]"],
        ["", "±0.031", "+0.090/−0.031"],
        ["b", "2.000", "declined"],
    ]


def test_an_unknown_format_is_refused_before_anything_is_written(results, tmp_path):
    with pytest.raises(InputError, match="did you mean 'tex'"):
        export(results, tmp_path, ["md", "latex"])
    assert not list(tmp_path.iterdir())
