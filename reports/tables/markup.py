"""Tables as LaTeX and Markdown, with every character of a user's text kept as text."""

import re
from dataclasses import replace
from string import Template

from reports.tables.table import TextTable

# Each character, and then its command in plain LaTeX's mathematics.
_SYMBOLS = """
    αalpha βbeta γgamma δdelta εepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho
    σsigma ςvarsigma τtau υupsilon φphi ϕphi χchi ψpsi ωomega
    ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega
    ±pm ∓mp ×times ⋅cdot ∗ast ∘circ ⊕oplus ⊗otimes √surd ∑sum ∏prod ∫int ∂partial ∇nabla ∆Delta ∞infty ℓell
    ≤le ≥ge ≠ne ≈approx ∼sim ≃simeq ≡equiv ≪ll ≫gg ∝propto ≺prec ≻succ ⊥perp ∣mid ∥parallel ′prime
    ∈in ∉notin ⊂subset ⊃supset ⊆subseteq ⊇supseteq ∪cup ∩cap ∖setminus ∅emptyset ∀forall ∃exists ∧wedge ∨vee
    ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor ⟨langle ⟩rangle ↦mapsto
    ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow
"""  # noqa: RUF001
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True))
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋ₙₖₘᵢⱼₜ", "0123456789+-nkmijt", strict=True))
_LATEX = str.maketrans(
    {
        **{each[0]: f"$\\{each[1:]}$" for each in _SYMBOLS.split()},
        **{char: f"$^{{{plain}}}$" for char, plain in _SUPERSCRIPTS.items()},
        **{char: f"$_{{{plain}}}$" for char, plain in _SUBSCRIPTS.items()},
        **{char: f"\\{char}" for char in "#$%&_{}"},
        **{char: f"{{{char}}}" for char in "[]*"},  # or a row that starts with one is an argument of \\
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "−": "$-$",
    }
)
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|$&~#]")
_MARGIN = re.compile(r" (±[\w.+-]+|\+[\w.+-]+/−[\w.+-]+)")
_MOST_ROWS = 40  # that a floating table can hold on one page

LATEX_PREAMBLE = r"""% Needs \usepackage{booktabs, graphicx}.
% Names in scripts other than Latin need XeLaTeX or LuaLaTeX, with a font that has them."""

_FLOAT = Template(
    r"""\begin{table}[htbp]
\centering
\caption{$caption}$label
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%
\begin{tabular}{$align}
\toprule
$header
\midrule
$rows
\bottomrule
\end{tabular}}
\end{table}"""
)


def plain(table: TextTable) -> TextTable:
    """For the user's own paper: one value in each cell, margins in a row beneath, and no word of whose."""
    table = table.only([index for index, name in enumerate(table.header) if name != "whose"])
    rows = []
    for row in table.rows:
        values, margins = zip(*map(_value_and_margin, row, table.align), strict=True)
        rows += [values, margins] if any(margins) else [values]
    return replace(table, rows=rows)


def _value_and_margin(cell: str, align: str) -> tuple[str, str]:
    found = _MARGIN.search(cell) if align == "r" else None
    return (cell.replace(found[0], ""), found[1]) if found else (cell, "")


def latex(table: TextTable, label: str = "") -> str:
    """Floats that shrink to the line if they must. A long table takes several; the first has the label."""
    header, *rows = (" & ".join(map(_latex_text, row)) + r" \\" for row in (table.header, *table.rows))
    floats = []
    for start in range(0, len(rows), _MOST_ROWS):
        title = f"{table.title} (continued)" if start else table.title
        caption = _latex_text(f"{title}. {table.remarks}")
        body = "\n".join(rows[start : start + _MOST_ROWS])
        labelled = f"\n\\label{{{label}}}" if label and not start else ""
        floats.append(
            _FLOAT.substitute(caption=caption, label=labelled, align=table.align, header=header, rows=body)
        )
    return "\n\n".join(floats)


def _latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", _one_line(text).translate(_LATEX))


def markdown(table: TextTable) -> str:
    header, *rows = ([markdown_text(cell) for cell in row] for row in (table.header, *table.rows))
    rule = ["--:" if align == "r" else ":--" for align in table.align]
    lines = [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]
    return "\n\n".join(
        filter(None, [f"## {markdown_text(table.title)}", "\n".join(lines), markdown_text(table.remarks)])
    )


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", _one_line(text))


def _one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split())
