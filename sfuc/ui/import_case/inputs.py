"""The Import page's inputs: the file uploader and the boxes for pasted text.

The import in progress is kept in the session state, so it survives a visit to another page.
"""

import streamlit as st

from sfuc.importer.pending import PendingImport
from sfuc.importer.reading import Reading
from sfuc.importer.sources import Source
from sfuc.importer.table_groups import REQUIRED_TABLES
from sfuc.ui import state

_PASTE_PLACEHOLDERS = {
    "units": "Copy the cells with their headings, such as\nUnit, Pmin, Pmax, Marginal cost",
    "load": "A row or a column of demand in MW,\nwith or without hours or dates",
}


def pending() -> PendingImport:
    """This browser tab's import in progress: its files, and the user's answers about them."""
    return st.session_state.setdefault("import_pending", PendingImport())


def uploader() -> None:
    """Draw the file uploader."""
    key = widget_key("files")

    def keep_files() -> None:
        files = st.session_state[key]
        st.session_state["import_uploads"] = [Source(file.name, file.getvalue()) for file in files]

    with st.container(key="import_files"):
        label = "Upload one file or several: CSV, Excel, zip, or another program's case"
        st.file_uploader(label, accept_multiple_files=True, key=key, on_change=keep_files)


def paste_box(kind: str) -> None:
    """Draw a box into which to paste the table ``kind``, which is ``units`` or ``load``."""
    with st.container(key=f"import_paste_{kind}"):
        st.text_area(
            f"Or paste the {kind}, then click outside the box",
            key=widget_key(kind),
            height=110,
            placeholder=_PASTE_PLACEHOLDERS[kind],
            persist_state="session",
        )


def read() -> Reading | None:
    """What the importer makes of the uploads and the pasted text; ``None`` if there are none."""
    sources = list(st.session_state.get("import_uploads", []))
    for kind in REQUIRED_TABLES:
        text = st.session_state.get(widget_key(kind), "")
        if text.strip():
            data = text.encode(errors="replace")
            sources.append(Source(name=f"Pasted {kind}", data=data, table=kind, only=False))
    pending().use(sources)
    if not sources:
        return None
    with st.spinner("Reading…"):
        return pending().reading(state.draft().tables)


def clear() -> None:
    """Empty the uploader and the paste boxes, and forget the user's answers."""
    for key in ("import_pending", "import_uploads", *map(widget_key, REQUIRED_TABLES)):
        st.session_state.pop(key, None)
    st.session_state["import_number"] = st.session_state.get("import_number", 0) + 1


def widget_key(name: str) -> str:
    """A key for the input ``name``. It changes on ``clear``: nothing else empties an uploader."""
    return f"import_input_{name}_{st.session_state.get('import_number', 0)}"
