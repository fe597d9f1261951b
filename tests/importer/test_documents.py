"""Tables in Markdown and LaTeX documents, in text copied from a PDF, and under comments in code."""

import random

import pytest

from sfuc import Case, Unit
from tests.importer.support import LOAD, TEN, UNITS, case, demand, reading, refusal, text, unit

UNITS_READ = (
    Unit(name="Alder", p_min=40, p_max=160, cost_fixed=1310, cost_linear=18, min_up=3, min_down=2),
    Unit(name="Birch", p_min=20, p_max=90, cost_fixed=140, cost_linear=27, min_up=4, min_down=1),
)
EXPECTED = Case(UNITS_READ, (120, 205))
PROSE = "Each plant has limits on its output, a cost, and a fuel; the load varies by the hour.\n"

MARKDOWN = rf"""# Exercise

{PROSE * 9}
The error is |x| at most. We set `limits = [1, 2]` in the code, and minimise

subject to limits: as usual.

Unit | $P_{{min}}$ (MW) | P<sub>max</sub> (MW) | No-load<br>cost (\$/h) | **mc** ($/MWh) | MUT | MDT
:-|-:|:-:|-|-|-|-
**Alder** | 40 | $160$ | \$1,310 | 18 | 3 | 2
`Birch` | 20 | 90 | \$140 | 27 | 4 | 1
{PROSE}
| Hour | 1 | 2 |
|---|---|---|
| Load (MW) | 120 | 205 |
"""
LATEX = rf"""\documentclass{{article}}
\begin{{document}}
{PROSE * 9}
\begin{{table}}[h]
\begin{{tabular}}{{@{{}}l p{{2cm}} *{{5}}{{r}}@{{}}}} \toprule
 & & & & & \multicolumn{{2}}{{c}}{{Minimum time}} \\ \cmidrule(lr){{6-7}}
\textbf{{Unit}} & $\underline{{P}}$ (MW) & $P^{{\text{{max}}}}$~(MW) &
  \makecell{{No-load\\cost (\$/h)}} &
  \begin{{tabular}}[c]{{@{{}}c@{{}}}}Marginal\\cost\end{{tabular}} &
  Up & Down \\[2pt] \midrule
Alder & 40 & $160$ & 1\,310 & \num{{18}} & 3 & 2 \\ % the largest & oldest
% Cedar & 5 & 60 & 60 & 46 & 1 & 1 \\
\rowcolor{{gray}} \emph{{Birch}} & 20 & 90 & 140 & 27 & 4 & 1 \\ \bottomrule
\end{{tabular}}
\caption{{The units}}\label{{units}}
\end{{table}}
\begin{{tabular}}{{cc}} Hour & Load \\ \hline 1 & 120 \\ 2 & 205 \end{{tabular}}
\end{{document}}
"""
MATLAB = """%                               No-load      Marginal   Minimum
%         Unit      Pmin  Pmax  cost         cost       time
%                   (MW)  (MW)  ($/h)        ($/MWh)    Up   Down
units = ['Alder'    40    160   1310         18         3    2
         'Birch'    20    90    140          27         4    1];
load = [120 205];
"""
ALIGNED = """Table 1
                    No-load      Marginal   Minimum time
Unit    Pmin  Pmax  cost         cost       Up      Down
        (MW)  (MW)  ($/h)        ($/MWh)    (h)     (h)
Alder   40    160   1310         18         3       2
Birch   20    90    140          27         4       1

Hour  Load
1     120
2     205
"""
COPIED = """Unit P min (MW) P max (MW) No load cost ($) Inc. cost ($/MWh) Up time (h) MDT
Alder 40 160 1310 18 3 2
Birch 20 90 140 27 4 1
Hour Load Hour Load
(t) D (MW) (t) D (MW)
1 120 2 205
"""
DOCUMENTS = {
    "markdown": MARKDOWN,
    "latex": LATEX,
    "matlab": MATLAB,
    "aligned": ALIGNED,
    "copied": COPIED,
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("kind", DOCUMENTS)
def test_each_document_gives_the_same_case(kind, line_end):
    assert case(both=DOCUMENTS[kind].replace("\n", line_end)) == EXPECTED


def test_the_ten_unit_case_in_latex():
    tables = [
        "\\begin{tabular}{c}\n" + text(rows, " & ").replace("\n", "\\\\\n") + "\\end{tabular}\n"
        for rows in (UNITS, LOAD)
    ]
    assert case(both=PROSE.join(tables).replace("_", "\\_")) == TEN


def test_a_fault_in_a_document_names_its_line():
    damaged = MARKDOWN.replace("| 20 | 90", "| 20 | 20 | 90")
    line = damaged[: damaged.index("`Birch`")].count("\n") + 1
    assert f"line {line} has 8 cells" in refusal(both=damaged)


@pytest.mark.parametrize(
    "table",
    [
        "Unit Pmin Pmax mc\n(kW) (kW) ($/MWh)\nA 500 9000 7\nB 500 8000 7\n",
        "Unit    Pmin    Pmax    mc\n        (kW)    (kW)    ($/MWh)\nA       500     9000    7\n",
        "%    Pmin    Pmax    mc\n%    (kW)    (kW)    ($/MWh)\ng = [500     9000    7];\n",
    ],
)
def test_a_line_of_measures_is_matched_to_its_columns(table):
    found = unit(table)
    assert (found.p_min, found.p_max, found.cost_linear) == (0.5, 9, 7)


def test_names_of_several_words_are_one_cell():
    found = case("Plant Pmax mc\nBig Creek North 90 7\nElm 80 9\n").units
    assert [(each.name, each.p_max) for each in found] == [("Big Creek North", 90), ("Elm", 80)]


def test_headings_that_could_be_divided_in_two_ways_are_refused():
    assert "headings" in refusal("Unit Pmax mc red green blue\nA 90 7 1 2\nB 80 9 3 4\n")


def test_a_symbol_under_a_heading_keeps_its_measure():
    assert demand("Hour\tLoad\n(t)\tDt (GW)\n1\t0.5\n2\t0.75\n") == [500, 750]


@pytest.mark.parametrize("kind", DOCUMENTS)
def test_a_damaged_document_gives_a_case_or_an_error(kind):
    rng = random.Random(0)
    for _ in range(60):
        document = DOCUMENTS[kind].replace(PROSE * 9, "")
        for _ in range(3):
            at = rng.randrange(len(document))
            insert = rng.choice(["", "{", "}", "|", "&", "\n", "$", "(", "  ", "\t", "\\"])
            document = document[:at] + insert + document[at + rng.randrange(8) :]
        found = reading(both=document)
        assert found.case or found.faults or found.waiting
