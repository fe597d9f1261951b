"""The Import page's inputs: the file uploader and the boxes for pasted text.

The import in progress is kept in the session state, so it survives a visit to another page.
"""

from functools import partial

import streamlit as st

from sfuc.importer.pending import PendingImport
from sfuc.importer.reading import Reading
from sfuc.importer.sources import Source
from sfuc.importer.table_groups import REQUIRED_TABLES
from sfuc.ui import navigation, state
from sfuc.ui.widgets import buttons, elements

_IN_UPLOADER = "import_in_uploader"  # in the session state: an uploader's key, and its files
_PASTE_PLACEHOLDERS = {
    "units": "Copy the cells with their headings, such as\nUnit, Pmin, Pmax, Marginal cost",
    "load": "A row or a column of demand in MW,\nwith or without hours or dates",
}


def pending() -> PendingImport:
    """This browser tab's import in progress: its files, and the user's answers about them."""
    return st.session_state.setdefault("import_pending", PendingImport())


def uploader() -> None:
    """Draw the file uploader, and list the files in use that it does not show.

    An uploader comes back empty after a visit to another page, so each visit has one of its own.
    """
    key = widget_key(f"files_{navigation.visit_number()}")
    uploader_key, in_uploader = st.session_state.get(_IN_UPLOADER, (key, []))
    earlier = [each for each in _uploads() if uploader_key != key or each not in in_uploader]

    def keep_files() -> None:
        files = [Source(file.name, file.getvalue()) for file in st.session_state[key]]
        names = {file.name for file in files}
        kept = [each for each in earlier if each in _uploads() and each.name not in names]
        _uploads()[:] = kept + files
        st.session_state[_IN_UPLOADER] = (key, files)

    with st.container(key="import_files"):
        label = "Upload one file or several: CSV, Excel, zip, or another program's case"
        st.file_uploader(label, accept_multiple_files=True, key=key, on_change=keep_files)
        _list_files([each.name for each in earlier])


def _uploads() -> list[Source]:
    return st.session_state.setdefault("import_uploads", [])


def _list_files(names: list[str]) -> None:
    if not names:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="import_earlier_files"):
        st.caption("Also in use:", width="content")
        for name in dict.fromkeys(names):
            buttons.button(
                elements.escape(name),
                partial(_remove_file, name),
                key=f"import_remove_{name}",
                icon=":material/close:",
                help="Remove this file",
            )


def _remove_file(name: str) -> None:
    _uploads()[:] = [upload for upload in _uploads() if upload.name != name]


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
    sources = list(_uploads())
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
    for key in (
        "import_pending",
        "import_uploads",
        _IN_UPLOADER,
        *map(widget_key, REQUIRED_TABLES),
    ):
        st.session_state.pop(key, None)
    st.session_state["import_number"] = st.session_state.get("import_number", 0) + 1


def widget_key(name: str) -> str:
    """A key for the input ``name``. It changes on ``clear``: nothing else empties an uploader."""
    return f"import_input_{name}_{st.session_state.get('import_number', 0)}"
