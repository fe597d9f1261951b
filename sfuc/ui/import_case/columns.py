"""Show how each column of an imported table was read, and let the user choose otherwise.

A column's role is the field that it is read as, such as ``p_max``. The user's answer about a column
is ``role:unit``, where the unit of measure may be empty.
"""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from sfuc.importer.cells.roles import IGNORE, ROLES
from sfuc.importer.pending import PendingImport
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.mapping import column_key
from sfuc.ui.import_case.previews import table_height
from sfuc.ui.import_case.questions import bind
from sfuc.ui.widgets import buttons, elements

_NOT_USED = "not used"
_MAX_UNCLEAR_SHOWN = 30  # further unclear columns appear as these are answered
_MAX_VISIBLE_ROWS = 14
# Reasons that the heading above the unclear columns already gives.
_OBVIOUS_DOUBTS = ("The heading is not known", "The column has")


@dataclass(frozen=True)
class ColumnChoices:
    """The widgets for the columns of one imported table.

    Attributes:
        pending: The import, which records the answers.
        table: The table as it stands in the file.
        kind: The name of the case's table that it is read as, such as ``units``.
    """

    pending: PendingImport
    table: RawTable
    kind: str

    def ask_about(self, unclear: list[RawColumn]) -> None:
        """Draw a row of widgets for each ``unclear`` column, and each that the user has set."""
        if unclear:
            lead = "What do these columns hold?"
            if not self.table.has_headings:
                lead = "There is no header row."
            st.markdown(f":orange[:material/help:] **{lead}** Name each column, or leave it out.")
        for number, column in enumerate(self.table.columns, 1):
            if column.by_hand or column in unclear[:_MAX_UNCLEAR_SHOWN]:
                self._draw_column(column, number)
        if unclear:
            self._draw_buttons_for_all(unclear)

    def offer_other_columns(self) -> None:
        """Draw a select box of the clear columns. Choosing one gives it a row of widgets too."""
        clear = {
            column.label: column
            for column in self.table.columns
            if not column.by_hand and not column.doubt
        }
        if not clear:
            return

        def choose(label: str | None) -> None:
            if label:
                self._answer(clear[label], clear[label].role or IGNORE)

        st.container(key=f"import_open_{self.kind}").selectbox(
            "Change how a column is read",
            clear,
            index=None,
            placeholder="Change how a column is read…",
            label_visibility="collapsed",
            **bind((self.table.place, self.kind, list(clear)), choose),
        )

    def show_roles(self) -> None:
        """Show a table of every column, with its role, unit of measure and first values."""
        rows = []
        for column in self.table.columns:
            if column.role:
                role, unit = column.role, column.measure or ROLES[self.kind][column.role].unit
            else:
                role, unit = ("unclear" if column.doubt else _NOT_USED), ""
            rows.append((column.label, role, unit, column.sample))
        frame = pd.DataFrame(rows, columns=["Column", "Read as", "Unit", "First values"])
        height = table_height(min(len(rows), _MAX_VISIBLE_ROWS))
        elements.table(frame, key=f"import_columns_{self.kind}", height=height)

    def _answer(self, column: RawColumn, answer: str | None) -> None:
        self.pending.answer(column_key(self.kind, column.label), self.table.place, answer)

    def _draw_buttons_for_all(self, unclear: list[RawColumn]) -> None:
        with_suggestion = [column for column in unclear if column.guess]

        def accept_suggestions() -> None:
            for column in with_suggestion:
                self._answer(column, column.guess)

        def leave_out() -> None:
            for column in unclear:
                self._answer(column, IGNORE)

        with st.container(horizontal=True):
            if with_suggestion:
                key = f"import_accept_{self.kind}"
                buttons.button("Accept the suggestions", key=key, on_click=accept_suggestions)
            buttons.button(
                "Leave the rest out", key=f"import_ignore_{self.kind}", on_click=leave_out
            )

    def _draw_column(self, column: RawColumn, number: int) -> None:
        """The column's heading and first values, its role, and its unit of measure."""
        answer = self.pending.answers.get(column_key(self.kind, column.label), "")
        role, _, unit = answer.partition(":")
        content = (self.table.place, self.kind, column.label, role, unit)

        def store_role(chosen: str | None) -> None:
            self._answer(column, f"{chosen}:" if chosen else None)

        def store_unit(typed: str) -> None:
            self._answer(column, f"{role}:{typed.strip()}")

        left, middle, right = st.columns([5, 5, 2], gap="small", vertical_alignment="center")
        heading, sample = elements.escape(column.label), elements.escape(column.sample)
        left.markdown(f"**{heading}** &nbsp;:gray[{sample}]")
        options = [IGNORE, *ROLES[self.kind]]
        middle.container(key=f"import_{self.kind}_{number}").selectbox(
            f"Column {number} holds",
            options,
            index=options.index(role) if role else None,
            format_func=self._describe_role,
            placeholder=f"{column.guess}?" if column.guess else "Choose…",
            label_visibility="collapsed",
            filter_mode="contains",
            **bind((content, "role"), store_role),
        )
        if self._takes_unit(role):
            right.container(key=f"import_{self.kind}_{number}_unit").text_input(
                f"Unit of column {number}",
                unit,
                placeholder=column.measure or ROLES[self.kind][role].unit,
                label_visibility="collapsed",
                **bind((content, "unit"), store_unit),
            )
        if column.doubt and not column.doubt.startswith(_OBVIOUS_DOUBTS):
            elements.text(column.doubt, "caption")

    def _describe_role(self, role: str) -> str:
        return _NOT_USED if role == IGNORE else f"{role} — {ROLES[self.kind][role].help}"

    def _takes_unit(self, role: str) -> bool:
        field = ROLES[self.kind].get(role)
        if field is None or field.kind not in ("number", "whole"):
            return False
        # A storage unit's efficiency has no unit of measure, but may be given in percent.
        return bool(field.unit) or self.kind == "storage"
