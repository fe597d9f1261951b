"""The buttons that download a result. A file is written only when its button is clicked."""

from functools import partial

from sfuc.formats.csv_files import result_csv
from sfuc.formats.frames import result_tables, table_title
from sfuc.formats.result_json import result_json
from sfuc.formats.workbook import result_workbook
from sfuc.report import html_report
from sfuc.result import Result
from sfuc.ui.widgets import elements


def report_button(result: Result) -> None:
    """Draw the button for the HTML report on ``result``."""
    file_name = f"{_file_stem(result)}.html"
    elements.download("Report", partial(html_report, result), file_name, key="get_report")


def file_buttons(result: Result) -> None:
    """Draw buttons for ``result`` as a workbook and as JSON, and for each of its tables as CSV."""
    stem = _file_stem(result)
    elements.download(
        "Workbook", partial(result_workbook, result), f"{stem} result.xlsx", key="get_xlsx"
    )
    elements.download("JSON", partial(result_json, result), f"{stem} result.json", key="get_json")
    for table in result_tables(result):
        elements.download(
            f"{table_title(table)} (CSV)",
            partial(result_csv, result, table),
            f"{stem} {table}.csv",
            key=f"get_{table}",
        )


def _file_stem(result: Result) -> str:
    return result.case.name or "result"
