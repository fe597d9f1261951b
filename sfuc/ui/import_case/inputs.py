"""The import page's inputs, its verdict on them, and the step that replaces the case."""

import streamlit as st

from sfuc.case.fields import MAX_HOURS, MAX_UNITS, TABLES
from sfuc.common.paths import SAMPLES
from sfuc.common.phrases import count, listing
from sfuc.formats.limits import MAX_BYTES
from sfuc.formats.workbook import case_workbook
from sfuc.importer import load_case
from sfuc.importer.pending import PendingImport
from sfuc.importer.reader import Reading
from sfuc.importer.sources import Source
from sfuc.importer.table_groups import REQUIRED_TABLES
from sfuc.ui import navigation, state
from sfuc.ui.import_case import table_panel
from sfuc.ui.widgets import elements

_EXAMPLES = {
    "units": "Copy the cells with their headings, such as\nUnit, Pmin, Pmax, Marginal cost",
    "load": "A row or a column of MW, with or without\nhours or dates beside it",
}
_TAKE = {
    REQUIRED_TABLES: "Replace what is found",
    ("units",): "Replace only the units",
    ("load",): "Replace only the load",
}


def pending() -> PendingImport:
    """This tab's import in progress. It survives a visit to another page."""
    return st.session_state.setdefault("import_attempt", PendingImport())


def uploader() -> None:
    """The drop zone."""
    key = _key("files")

    def keep() -> None:
        files = st.session_state[key]
        st.session_state["import_uploads"] = [Source(f.name, f.getvalue()) for f in files]

    with st.container(key="import_files"):
        label = "Upload one file or several: CSV, Excel, zip, or another program's case"
        st.file_uploader(label, accept_multiple_files=True, key=key, on_change=keep)


def paste_box(kind: str) -> None:
    """A box for a table copied from a spreadsheet, a paper or a web page."""
    with st.container(key=f"import_paste_{kind}"):
        st.text_area(
            f"Or paste the {kind}, then click outside",
            key=_key(kind),
            height=110,
            placeholder=_EXAMPLES[kind],
            persist_state="session",
        )


def reading() -> Reading | None:
    """What the uploads and the pasted text come to; ``None`` while there are none."""
    texts = {kind: st.session_state.get(_key(kind), "") for kind in REQUIRED_TABLES}
    pasted = [
        Source(f"Pasted {kind}", text.encode(errors="replace"), kind, only=False)
        for kind, text in texts.items()
        if text.strip()
    ]
    current = pending()
    current.use([*st.session_state.get("import_uploads", []), *pasted])
    if not current.sources:
        return None
    st.session_state.pop("import_done", None)
    with st.spinner("Reading…"):
        return current.reading(state.draft().tables)


def welcome() -> None:
    """What to do first, or what was just done."""
    step, message = st.session_state.get("import_done", (None, ""))
    if step is state.workspace().step:
        elements.text(message, "success")
        with st.container(horizontal=True):
            navigation.link("steps", "Step through SF", ":material/footprint:")
            navigation.link("results", "See the results", ":material/bar_chart:")
            navigation.link("what_if", "Try a change", ":material/show_chart:")
            navigation.link("edit", "Edit the case", ":material/edit:")
        return
    st.markdown(
        "Bring tables as they are: from a paper, a course workbook or a grid operator. "
        "You will see how each column was read before anything is replaced.\n"
        "- **Units** need a maximum output and a running cost. The rest has defaults.\n"
        "- **Load** needs the demand in each hour. From a long file you pick a day.\n"
        "- **Plants, storage, buses and lines** are read if they are there.\n"
        "- Bring only some of the tables, and the current case supplies the rest.\n"
        "- **Whole cases** of MATPOWER, PyPSA (a zip, or all its files), UnitCommitment.jl, Egret "
        "and pglib-uc are read as they are."
    )
    elements.download(
        "Example workbook",
        lambda: case_workbook(load_case(SAMPLES / "ten_unit")),
        "ten_unit.xlsx",
        key="import_example",
    )
    st.caption(f"Up to {MAX_UNITS:,} units, {MAX_HOURS} hours and {MAX_BYTES // 10**6} MB.")


def verdict(found: Reading) -> None:
    """Whether the import can go ahead, with the button that does it."""
    current = pending()
    with st.container(horizontal=True, vertical_alignment="center", key="import_verdict"):
        ready = found.case is not None
        st.button("Import", type="primary", disabled=not ready, on_click=_apply, args=(found,))
        st.button("Clear", on_click=_clear)
        st.selectbox(
            "What to replace",
            _TAKE,
            index=list(_TAKE).index(current.take),
            format_func=_TAKE.__getitem__,
            key="import_take",
            on_change=lambda: setattr(current, "take", st.session_state["import_take"]),
            label_visibility="collapsed",
            width=210,
        )
        with st.container(key="import_status"):
            st.markdown(_status(found))
    table_panel.skipping(current, found)
    if found.faults:
        with st.container(key="import_faults"):
            elements.bullets(found.faults, "error")
    tables = {table.place for table in found.found.values()} | set(REQUIRED_TABLES)
    for question in found.questions:
        if question.place not in tables:  # about a whole file, such as its code page
            table_panel.ask(current, question)


def _status(found: Reading) -> str:
    waiting = found.waiting
    names = elements.escape(listing([source.name for source in pending().sources], 3))
    if found.case:
        ready = f":green-badge[:material/check: Ready] {_parts(found)} from {names}."
        if found.unused:
            unused = elements.escape(listing(found.unused, 3))
            ready = f":orange-badge[:material/warning: Nothing was read from {unused}] "
            ready += f"The rest gives {_parts(found)}."
        if found.kept:
            kept = [TABLES[kind].title.lower() for kind in found.carried]
            ready += f" The case keeps its {listing([*found.kept, *kept], 12)}."
        now = state.draft().written
        # Or a what-if would credit the new load with the saving on reserve.
        if found.kept == ["units"] and now and any(now.reserve) and not any(found.case.reserve):
            ready += " :orange[The case will lose its reserve, unless you set one below.]"
        return ready
    if waiting:
        badge = f"{count(waiting, 'question')} below"
        return f":orange-badge[:material/help: {badge}] about {names}."
    return f":red-badge[:material/error: Cannot be imported] {names}. The case is unchanged."


def _parts(found: Reading) -> str:
    new = [kind for kind in TABLES if kind not in (*found.kept, *found.carried)]
    sizes = {kind: len(found.frames.get(kind, ())) for kind in new}
    return listing([table_panel.size(kind, n) for kind, n in sizes.items() if n], 12) or "nothing"


def _apply(found: Reading) -> None:
    if found.case is None:
        return
    if "units" in found.kept:  # a new load, or a new store, is a what-if on the same system
        state.workspace().edit(state.draft().with_case(found.case))
    else:
        state.open_case(found.case)
    _clear()
    message = f"Imported {_parts(found)}. Undo, at the top, brings back the case before."
    st.session_state["import_done"] = (state.workspace().step, message)


def _clear() -> None:
    for key in ("import_attempt", "import_uploads", "import_take", *map(_key, REQUIRED_TABLES)):
        st.session_state.pop(key, None)
    st.session_state["import_round"] = st.session_state.get("import_round", 0) + 1


def _key(name: str) -> str:
    """A file uploader can only be emptied by giving it a new key."""
    return f"import_input_{name}_{st.session_state.get('import_round', 0)}"
