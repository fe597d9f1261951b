"""Hand the current case to others: as a link, or as a file."""

from urllib.parse import urlencode, urlsplit

import streamlit as st

from sfuc.formats.csv_files import case_zip
from sfuc.formats.pypsa_saving import pypsa_zip
from sfuc.formats.workbook import case_workbook
from sfuc.ui import state
from sfuc.ui.widgets import elements
from sfuc.workspace import links


def link() -> None:
    """The link to this page with the current case, or why there is none."""
    if (text := links.link_text(state.workspace())) is None:
        st.info("This case is too large for a link. Hand out one of these files, for Import.")
        return
    address = st.context.url or ""
    st.markdown("This link opens a copy of the case, with your edits and method, on this page.")
    with st.container(key="share_link"):
        query = urlencode({**st.query_params.to_dict(), links.PARAMETER: text})
        st.code(f"{address}?{query}", language=None)
    if urlsplit(address).hostname in ("127.0.0.1", "localhost"):
        st.caption("It works on any computer where sfuc is running on the same port.")


def downloads(key: str) -> None:
    """Buttons for the case's files. Tables with faults can be saved too, as a workbook."""
    draft = state.draft()
    with st.container(horizontal=True):
        elements.download(
            "Workbook",
            lambda: case_workbook(draft.tables),
            f"{draft.title}.xlsx",
            key=f"{key}_workbook",
        )
        if (case := draft.written) is not None:
            elements.download(
                "CSV files", lambda: case_zip(case), f"{draft.title}.zip", key=f"{key}_zip"
            )
            elements.download(
                "For PyPSA",
                lambda: pypsa_zip(case),
                f"{draft.title}_pypsa.zip",
                key=f"{key}_pypsa",
                about="A CSV folder. Its README says what PyPSA cannot hold, such as the reserve.",
            )
    if draft.rules_off:
        st.caption("The files hold every rule, also those that are switched off here.")
