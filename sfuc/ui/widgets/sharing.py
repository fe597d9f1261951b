"""Share the current case with others, as a link or as a file."""

from dataclasses import replace
from urllib.parse import urlencode, urlsplit

import streamlit as st

from sfuc.formats.csv_files import case_zip
from sfuc.formats.pypsa_saving import pypsa_zip
from sfuc.formats.workbook import case_workbook
from sfuc.ui import state
from sfuc.ui.widgets import elements
from sfuc.workspace import links


def link() -> None:
    """Show the link that opens the current case on this page, or say why there is none."""
    packed_case = links.link_text(state.workspace())
    if packed_case is None:
        st.info(
            "This case is too large for a link. Send one of these files instead: the Import page "
            "opens them."
        )
        return
    address = st.context.url or ""
    st.markdown("This link opens a copy of the case, with your edits and method, on this page.")
    with st.container(key="share_link"):
        query = urlencode({**st.query_params.to_dict(), links.PARAMETER: packed_case})
        st.code(f"{address}?{query}", language=None)
    if urlsplit(address).hostname in ("127.0.0.1", "localhost"):
        st.caption("It works on any computer where sfuc is running on the same port.")


def downloads(key: str) -> None:
    """Draw a download button for each file format. A case with errors has only the workbook.

    Args:
        key: The prefix of the buttons' keys, so that a page can have them twice.
    """
    draft = state.draft()
    case = draft.case_as_entered
    with st.container(horizontal=True):
        elements.download(
            "Workbook",
            lambda: case_workbook(draft.tables, draft.title),
            f"{draft.title}.xlsx",
            key=f"{key}_workbook",
        )
        if case is not None:
            elements.download(
                "CSV files",
                lambda: case_zip(replace(case, name=draft.title)),
                f"{draft.title}.zip",
                key=f"{key}_zip",
            )
            elements.download(
                "For PyPSA",
                lambda: pypsa_zip(case),
                f"{draft.title}_pypsa.zip",
                key=f"{key}_pypsa",
                about="A PyPSA CSV folder. Its README lists what is left out, such as the reserve.",
            )
    if draft.rules_off:
        st.caption("The files include the constraints that are switched off here.")
