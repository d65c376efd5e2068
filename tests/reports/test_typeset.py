import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib.font_manager import fontManager

from reports.tables.table import Table
from reports.typeset import flow, fonts
from reports.typeset.grid import table_strips
from reports.typeset.text import pieces, width, wrap

RARE = "\U0010fff0"  # for private use, so that no ordinary font has it


def forget_fonts():
    fonts._family.cache_clear()
    fonts._installed.cache_clear()


@pytest.fixture
def rare_font(tmp_path, monkeypatch):
    builder, names = FontBuilder(1000), [".notdef", "rare"]
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({ord(RARE): "rare"})
    builder.setupGlyf({name: TTGlyphPen(None).glyph() for name in names})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (2000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Rare", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "rare.ttf")
    monkeypatch.setattr(fontManager, "ttflist", list(fontManager.ttflist))
    fontManager.addfont(tmp_path / "rare.ttf")
    forget_fonts()
    yield
    forget_fonts()


@pytest.mark.usefixtures("rare_font")
def test_an_installed_font_supplies_what_the_usual_ones_lack():
    assert fonts.showable(f"a{RARE}") == f"a{RARE}"
    assert width(RARE, flow.BODY) == pytest.approx(2 * flow.BODY.size, rel=0.02)


@pytest.mark.parametrize(
    "text", ["plain words " * 30, "a:b=c/" * 40, "x" * 300, "k = 3 in [1.25, 1.5], " * 20]
)
def test_wrapping_fits_and_loses_nothing(text):
    lines = wrap(text, flow.BODY, 120)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert max(width(line, flow.BODY) for line in lines) <= 121


def test_only_the_papers_symbols_get_subscripts():
    assert [part for part, _, _ in pieces("c_max/c_min", flow.BODY)] == ["c", "max", "/c", "min"]
    assert [part for part, _, _ in pieces("abc_max c_maximum x_1", flow.BODY)] == ["abc_max c_maximum x_1"]


def test_a_long_table_repeats_its_header_and_keeps_every_row():
    names = [f"row{index}" for index in range(150)]
    strips = table_strips(Table("", ["name"], [[name] for name in names], "l"))
    pages = [[piece[2] for piece in page.lettering.pieces] for page in flow.pages(strips, "")]
    assert [page[0] for page in pages] == ["name"] * 3
    assert [text for page in pages for text in page if text.startswith("row")] == names
