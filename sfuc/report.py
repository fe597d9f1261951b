"""A result as one HTML file, with its figures, tables and input. The file opens offline."""

from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from sfuc.common.phrases import money
from sfuc.explain import congestion, result_summary
from sfuc.explain.display import decimals_for, size_text, tables_in_use
from sfuc.explain.replay import moment
from sfuc.explain.storage_plan import plan_text
from sfuc.figures.capacity import capacity_figure
from sfuc.figures.commitment import commitment_figure
from sfuc.figures.costs import stage_cost_figure
from sfuc.figures.line_loading import loaded_lines, loading_figure
from sfuc.figures.network import network_figure
from sfuc.figures.output import dispatch_figure, result_price_figure
from sfuc.methods.table import guide_to
from sfuc.result import Result

# The browser may load nothing from outside the file.
_CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
# The page is as wide on the screen as on A4 or Letter paper, so that no figure is cut in print.
_STYLE = """
@page { margin: 12mm; }
body { font: 14px/1.45 system-ui, sans-serif; color: #1b1f27; background: #fff;
       max-width: 184mm; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h2 { margin: 1.6rem 0 0.5rem; font-size: 1.15rem; break-after: avoid; }
table { border-collapse: collapse; font: 10px/1.5 Arial, Helvetica, sans-serif;
        margin: 0.5rem 0 1rem; }
th, td { padding: 1px 3px; border-bottom: 1px solid #ddd; text-align: right;
         max-width: 30ch; overflow-wrap: break-word; }
th { vertical-align: bottom; }
th:first-child, td:first-child { text-align: left; }
figure { margin: 0; }
.alert { border: 2px solid #b2182b; padding: 0.5rem; font-weight: 600; }
figure, tr, .short { break-inside: avoid; }
@media print { body { margin: 0; padding: 0; width: 184mm; print-color-adjust: exact; } }
"""
_PAGE_WIDTH = 118  # characters in a table's row, counting one for each gap between columns
_MAX_COLUMN_WIDTH = 30  # characters; longer text wraps
_MAX_UNBROKEN_ROWS = 50  # a table with no more rows is kept on one printed page


def html_report(result: Result) -> str:
    """The report on ``result`` as an HTML document. If there is no schedule, it says why."""
    case = result.case
    title = escape(case.name or "Unit commitment")
    if result.verdict is None:
        script, parts = "", [_no_schedule(result)]
    else:
        script, parts = f"<script>{get_plotlyjs()}</script>", _schedule_parts(result)
    for table_title, table in tables_in_use(case).items():
        parts.append(_section(f"Input: {table_title.lower()}", _table(table)))
    body = "\n".join(parts)
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_CONTENT_SECURITY_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title} · sfuc</title><style>{_STYLE}</style>{script}</head>\n"
        f"<body><h1>{title}</h1><p>{size_text(case)}.</p>\n{body}\n</body></html>\n"
    )


# The sections


def _no_schedule(result: Result) -> str:
    if result.status == "infeasible":
        heading = "This case is infeasible"
    else:
        heading = "No schedule was found, though one may exist"
    return _section(heading, _bullets(result.problems))


def _schedule_parts(result: Result) -> list[str]:
    """Everything that is reported about a schedule, in order."""
    parts = [_headline(result), _key_facts(result), *_hourly_sections(result)]
    if result.case.lines:
        parts += [_network_section(result), _line_loading_section(result), _lmp_section(result)]
    return [*parts, _stages_section(result), *_cost_sections(result), _carry_over_section(result)]


def _headline(result: Result) -> str:
    """The total cost, and an alert if load is shed."""
    cost = money(result.total_cost or 0.0)
    quality = escape(result_summary.quality_text(result))
    html = f"<p>Total cost <strong>{cost}</strong>, {quality}.</p>"
    shedding = result_summary.shed_text(result)
    if shedding:
        html += f'<p class="alert">{escape(shedding)}</p>'
    return html


def _key_facts(result: Result) -> str:
    facts = [f"{title}: {amount}, {note}." for title, amount, note in result_summary.totals(result)]
    facts.append(result_summary.verdict_text(result))
    # The headline already reports load shedding.
    facts += [notice for notice in result.notices if not notice.startswith(result_summary.SHED)]
    return _bullets(facts)


def _hourly_sections(result: Result) -> list[str]:
    case, commitment, power = result.case, result.commitment, result.power
    resources = result.stages[-1].resources
    schedule = f"<p>{result_summary.table_key(result)}</p>{_table(result_summary.by_hour(result))}"
    other_tables = result_summary.tables_without_hourly_total(result)
    return [
        _section("The schedule", schedule),
        *(_section(escape(title), _table(table)) for title, table in other_tables.items()),
        _section("Commitment", _figure(commitment_figure(case, commitment, power=power))),
        _section("Output", _figure(dispatch_figure(case, power, resources=resources))),
        _section(
            "Available output against demand plus reserve",
            _figure(capacity_figure(case, commitment, power, resources=resources)),
        ),
        _section("Marginal price", _figure(result_price_figure(result))),
    ]


def _network_section(result: Result) -> str:
    """The most congested hour, with the parts of the LMP that congestion changes the most."""
    case, stage = result.case, result.stages[-1]
    hour = congestion.most_congested(case, stage)
    bus = congestion.most_affected_bus(case, stage, hour)
    html = _figure(network_figure(case, stage, hour=hour, bus=bus))
    explanation = escape(congestion.why_price(case, stage, bus, hour))
    html += f"<p>{congestion.DIAGRAM_KEY} {explanation}</p>"
    lmp_parts = congestion.price_parts(case, stage, bus, hour)
    if len(lmp_parts) > 1:  # more than the price of energy
        ptdf = lmp_parts[congestion.PTDF_HEADING].map("{:+.4f}".format, na_action="ignore")
        lmp_parts[congestion.PTDF_HEADING] = ptdf.fillna("")
        html += f"{_table(lmp_parts)}<p>{congestion.PARTS_KEY}</p>"
    return _section(f"The network in hour {hour}", html)


def _line_loading_section(result: Result) -> str:
    case, stage = result.case, result.stages[-1]
    html = ""
    if len(loaded_lines(case, congestion.resources_of(stage).flows)):
        html += _figure(loading_figure(case, stage))
    congested = congestion.full_lines(case, stage)
    html += _table(congested) if len(congested) else "<p>No line reaches its flow limit.</p>"
    return _section("The most heavily loaded lines", html)


def _lmp_section(result: Result) -> str:
    lmps = congestion.resources_of(result.stages[-1]).bus_prices
    table = pd.DataFrame(
        {
            "Bus": result.case.bus_names,
            "Lowest": lmps.min(axis=1),
            "Mean": lmps.mean(axis=1),
            "Highest": lmps.max(axis=1),
        }
    )
    return _section("Locational marginal prices (LMPs) over the horizon ($/MWh)", _table(table))


def _stages_section(result: Result) -> str:
    """A sentence or two on each stage, saying which ones the method's source does not have."""
    addition = " (not in the paper)" if result.reading else " (not in the textbook)"
    summaries = []
    if result.plan:
        title = guide_to("storage_plan" if result.case.storage else "net_load").title
        summaries.append(f"{title}{addition}: {plan_text(result.case, result.plan)}")
    for stage in result.stages:
        guide = guide_to(stage.name)
        title = guide.title if guide.in_paper else guide.title + addition
        summaries.append(f"{title}: {moment(result, stage, 0).text}")
    return _section("What each stage did", _bullets(summaries))


def _cost_sections(result: Result) -> list[str]:
    by_stage = _figure(stage_cost_figure(result)) + _table(result_summary.cost_by_stage(result))
    if not result.case.units_only:
        by_stage += f"<p>{result_summary.SCOPE_KEY}</p>"
    sections = [
        _section("Cost after each stage ($)", by_stage),
        _section(
            "Cost by kind ($, and percent of the total)",
            _table(result_summary.cost_by_kind(result)),
        ),
        _section("Cost by unit ($)", _table(result_summary.cost_by_unit(result))),
    ]
    by_component = result_summary.cost_by_component(result)
    if len(by_component):
        sections.append(_section("Cost of the other components ($)", _table(by_component)))
    return sections


def _carry_over_section(result: Result) -> str:
    remaining = result_summary.hours_owed(result)
    html = _table(remaining) if len(remaining) else "<p>None.</p>"
    return _section("Minimum up and down times that run past the last hour", html)


# HTML elements


def _section(heading: str, html: str) -> str:
    return f"<h2>{heading}</h2>{html}"


def _bullets(items: Iterable[str]) -> str:
    html = "".join(f"<li>{escape(item)}</li>" for item in items)
    return f"<ul>{html}</ul>"


def _figure(figure: go.Figure) -> str:
    config = {"displayModeBar": False, "responsive": True}
    html = figure.to_html(config, include_plotlyjs=False, full_html=False)
    return f"<figure>{html}</figure>"


def _table(frame: pd.DataFrame) -> str:
    """A frame as HTML, split into several tables if it is too wide for a printed page."""
    columns = [[str(name), *_cell_texts(str(name), frame[name])] for name in frame]
    html = ""
    for group in _split_to_page_width(columns):
        header, *rows = zip(*group, strict=True)
        opening = "<table class=short>" if len(rows) <= _MAX_UNBROKEN_ROWS else "<table>"
        body = "".join(_row("td", row) for row in rows)
        html += f"{opening}<thead>{_row('th', header)}</thead>{body}</table>"
    return html


def _split_to_page_width(columns: list[list[str]]) -> list[list[list[str]]]:
    """Divide columns into groups that each fit the page. Every group repeats the first column.

    A column is its heading followed by its cells.
    """
    first, *others = columns
    groups = [[first]]
    first_width = _column_width(first)
    group_width = first_width
    for column in others:
        width = _column_width(column)
        if group_width + width > _PAGE_WIDTH:
            groups.append([first])
            group_width = first_width
        groups[-1].append(column)
        group_width += width
    return groups


def _column_width(column: list[str]) -> int:
    """Characters, with one for the gap. A heading can wrap between its words."""
    heading, *cells = column
    longest = max(len(text) for text in [*heading.split(), *cells])
    return min(longest, _MAX_COLUMN_WIDTH) + 1


def _cell_texts(heading: str, column: pd.Series) -> list[str]:
    if column.dtype != float:
        return [str(cell) for cell in column]
    decimals = decimals_for(heading, column)
    return ["" if pd.isna(cell) else f"{cell:,.{decimals}f}" for cell in column]


def _row(tag: str, cells: Iterable[str]) -> str:
    html = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
    return f"<tr>{html}</tr>"
