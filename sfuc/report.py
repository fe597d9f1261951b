"""One HTML file with a result's figures and tables. It opens offline."""

from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from sfuc.common.phrases import money
from sfuc.explain import congestion, result_summary
from sfuc.explain.plan import plan_text
from sfuc.explain.replay import moment
from sfuc.explain.words import decimals_for, size_text, tables_in_use
from sfuc.figures.capacity import capacity_figure
from sfuc.figures.commitment import commitment_figure
from sfuc.figures.costs import stage_cost_figure
from sfuc.figures.network import loaded_lines, loading_figure, network_figure
from sfuc.figures.output import dispatch_figure, result_price_figure
from sfuc.methods.table import guide_to
from sfuc.result import Result

_POLICY = (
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
_LINE_CHARACTERS = 118  # of a table's row, with one for each gap


def html_report(result: Result) -> str:
    """The whole report. Where there is no schedule, it says why."""
    case = result.case
    title = escape(case.name or "Unit commitment")
    script = "" if result.verdict is None else f"<script>{get_plotlyjs()}</script>"
    body = _no_schedule(result) if result.verdict is None else _schedule(result)
    for name, frame in tables_in_use(case).items():
        body += f"\n<h2>Input: {name.lower()}</h2>{_table(frame)}"
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title} · sfuc</title><style>{_STYLE}</style>{script}</head>\n"
        f"<body><h1>{title}</h1><p>{size_text(case)}.</p>\n{body}\n</body></html>\n"
    )


def _no_schedule(result: Result) -> str:
    proved = result.status == "infeasible"
    heading = "This case is infeasible" if proved else "No schedule was found, though one may exist"
    return f"<h2>{heading}</h2>{_list(result.problems)}"


def _schedule(result: Result) -> str:
    case, on, power = result.case, result.commitment, result.power
    cost, owed = money(result.total_cost or 0.0), result_summary.hours_owed(result)
    used, beside = result.stages[-1].resources, result_summary.cost_beside_units(result)
    added = " (not in the paper)" if result.reading else " (not in the textbook)"
    steps = [
        f"{guide.title}{added * (not guide.in_paper)}: {moment(result, s, 0).text}"
        for s in result.stages
        for guide in [guide_to(s.name)]
    ]
    if result.plan:
        title = guide_to("storage_plan" if case.storage else "net_load").title
        steps.insert(0, f"{title}{added}: {plan_text(case, result.plan)}")
    sections = {
        "The schedule": f"<p>{result_summary.table_key(result)}</p>"
        + _table(result_summary.by_hour(result)),
        "Who runs when": _figure(commitment_figure(case, on, power=power)),
        "Output": _figure(dispatch_figure(case, power, resources=used)),
        "Available output against demand plus reserve": _figure(
            capacity_figure(case, on, power, resources=used)
        ),
        "Marginal price": _figure(result_price_figure(result)),
        **(_network(result) if case.lines else {}),
        "What each stage did": _list(steps),
        "Cost after each stage ($)": _figure(stage_cost_figure(result))
        + _table(result_summary.cost_by_stage(result))
        + f"<p>{result_summary.SEES_KEY}</p>" * (not case.units_only),
        "Cost by kind ($, and percent of the total)": _table(result_summary.cost_by_kind(result)),
        "Cost by unit ($)": _table(result_summary.cost_by_unit(result)),
        **({"Cost beside the units ($)": _table(beside)} if len(beside) else {}),
        "Hours still owed after the last hour": _table(owed) if len(owed) else "<p>None.</p>",
    }
    summary = (
        f"<p>Total cost <strong>{cost}</strong>, {escape(result_summary.quality_text(result))}.</p>"
    )
    if shed := result_summary.shed_text(result):
        summary += f'<p class="alert">{escape(shed)}</p>'
    facts = [f"{title}: {amount}, {note}." for title, amount, note in result_summary.totals(result)]
    facts.append(result_summary.verdict_text(result))
    facts += [notice for notice in result.notices if not notice.startswith(result_summary.SHED)]
    parts = [summary, _list(facts)]
    return "\n".join(parts + [f"<h2>{name}</h2>{html}" for name, html in sections.items()])


def _network(result: Result) -> dict[str, str]:
    case, last = result.case, result.stages[-1]
    hour, used = congestion.most_congested(case, last), congestion.resources_of(last)
    bus, full = congestion.most_moved(case, last, hour), congestion.full_lines(case, last)
    shown = _figure(network_figure(case, last, hour=hour, bus=bus))
    shown += (
        f"<p>{congestion.DIAGRAM_KEY} {escape(congestion.why_price(case, last, bus, hour))}</p>"
    )
    if len(parts := congestion.price_parts(case, last, bus, hour)) > 1:
        factors = parts["Shift factor"].map("{:+.4f}".format, na_action="ignore").fillna("")
        parts["Shift factor"] = factors
        shown += f"{_table(parts)}<p>{congestion.PARTS_KEY}</p>"
    strained = _table(full) if len(full) else "<p>No line is ever full.</p>"
    if len(loaded_lines(case, used.flows)):
        strained = _figure(loading_figure(case, last)) + strained
    prices = pd.DataFrame({"Bus": case.bus_names, "Lowest": used.bus_prices.min(axis=1)})
    prices = prices.assign(Mean=used.bus_prices.mean(axis=1), Highest=used.bus_prices.max(axis=1))
    return {
        f"The network in hour {hour}": shown,
        "The fullest lines": strained,
        "Bus prices over the hours ($/MWh)": _table(prices),
    }


def _list(items: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"


def _table(frame: pd.DataFrame) -> str:
    """As many tables as it takes to fit the paper, each with the first column."""
    columns = [[str(name), *_texts(str(name), frame[name])] for name in frame]
    widths = [min(max(map(len, [*head.split(), *cells])), 30) + 1 for head, *cells in columns]
    parts, used = [columns[:1]], widths[0]
    for column, width in zip(columns[1:], widths[1:], strict=True):
        if (used := used + width) > _LINE_CHARACTERS:
            parts, used = [*parts, columns[:1]], widths[0] + width
        parts[-1].append(column)
    html = ""
    for head, *rows in (zip(*part, strict=True) for part in parts):
        html += f"<table{' class=short' * (len(rows) <= 50)}><thead>{_row('th', head)}</thead>"
        html += f"{''.join(_row('td', row) for row in rows)}</table>"
    return html


def _texts(name: str, column: pd.Series) -> list[str]:
    if column.dtype != float:
        return list(map(str, column))
    decimals = decimals_for(name, column)
    return ["" if pd.isna(cell) else f"{cell:,.{decimals}f}" for cell in column]


def _row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _figure(chart: go.Figure) -> str:
    config = {"displayModeBar": False, "responsive": True}
    html = chart.to_html(config, include_plotlyjs=False, full_html=False)
    return f"<figure>{html}</figure>"
