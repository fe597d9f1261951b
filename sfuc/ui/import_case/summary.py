"""The line that says whether an import can go ahead, and the button that replaces the case.

Before there is anything to read, and after an import, the page says what to do next instead.
"""

import streamlit as st

from sfuc.case.fields import MAX_HOURS, MAX_UNITS, OPTIONAL, TABLES
from sfuc.common.paths import SAMPLES
from sfuc.common.phrases import count, listing
from sfuc.formats.limits import MAX_BYTES
from sfuc.formats.workbook import case_workbook
from sfuc.importer import load_case
from sfuc.importer.pending import PendingImport
from sfuc.importer.reading import Reading
from sfuc.importer.table_groups import REQUIRED_TABLES, with_dependants
from sfuc.ui import navigation, state
from sfuc.ui.import_case import findings, inputs, questions
from sfuc.ui.widgets import buttons, elements

_SCOPE_LABELS = {
    REQUIRED_TABLES: "Import everything found",
    ("units",): "Import only the units",
    ("load",): "Import only the load",
}
_MAX_FILES_NAMED = 3
# The message about the last import, and the undo step that the import made.
_LAST_IMPORT = "last_import"


def next_steps() -> None:
    """Confirm the import that was just made, or else say what can be imported."""
    step, message = st.session_state.get(_LAST_IMPORT, (None, ""))
    if step is not state.workspace().step:
        _introduction()
        return
    elements.text(message, "success")
    with st.container(horizontal=True):
        navigation.link("steps", "Step through SF", ":material/footprint:")
        navigation.link("results", "See the results", ":material/bar_chart:")
        navigation.link("what_if", "Try a change", ":material/show_chart:")
        navigation.link("edit", "Edit the case", ":material/edit:")


def _introduction() -> None:
    st.markdown(
        "Tables need no reformatting, whether they come from a paper, a course workbook or a grid "
        "operator. You will see how each column was read before the current case is replaced.\n"
        "- **Units** need a maximum output and a running cost. Everything else has a default.\n"
        "- **Load** needs the demand in each hour. If the file is long, you choose the period.\n"
        "- **Renewable plants, storage, buses and lines** are read if they are there.\n"
        "- If you import only some of the tables, the current case supplies the rest.\n"
        "- **Whole cases** from MATPOWER, PyPSA (a zip, or all its files), UnitCommitment.jl, "
        "Egret and pglib-uc are read as they are."
    )
    elements.download(
        "Example workbook",
        lambda: case_workbook(load_case(SAMPLES / "ten_unit")),
        "ten_unit.xlsx",
        key="import_example",
    )
    st.caption(f"Limits: {MAX_UNITS:,} units, {MAX_HOURS} hours and {MAX_BYTES // 10**6} MB.")


def draw(pending: PendingImport, reading: Reading) -> None:
    """Draw the Import button, and the status, headline figures and errors of ``reading``."""
    st.session_state.pop(_LAST_IMPORT, None)
    with st.container(horizontal=True, vertical_alignment="center", key="import_summary"):
        ready = reading.case is not None
        buttons.submit("Import", lambda: _import(reading), type="primary", disabled=not ready)
        buttons.button("Clear", on_click=inputs.clear)
        _scope_chooser(pending)
        with st.container(key="import_status"):
            st.markdown(_status_markdown(pending, reading))
    with st.container():
        findings.headline(reading)
        if reading.faults:
            with st.container(key="import_errors"):
                elements.bullets(reading.faults, "error")


def options(pending: PendingImport, reading: Reading) -> None:
    """Offer to set the reserve of ``reading``, or to skip its tables. ``pending`` records this."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        if "load" in reading.frames and "load" not in reading.kept:
            questions.ask_for_reserve(pending)
        _optional_table_checkboxes(pending, reading)


def _scope_chooser(pending: PendingImport) -> None:
    key = inputs.widget_key("scope")

    def store() -> None:
        pending.take = st.session_state[key]

    st.selectbox(
        "What to import",
        _SCOPE_LABELS,
        index=list(_SCOPE_LABELS).index(pending.take),
        format_func=_SCOPE_LABELS.__getitem__,
        key=key,
        on_change=store,
        label_visibility="collapsed",
        width=220,
    )


def _optional_table_checkboxes(pending: PendingImport, reading: Reading) -> None:
    """A checkbox for each optional table in the files, with which the user can leave it out."""
    skipped = set(pending.answers.get("skip", "").split(",")) - {""}
    kinds = [kind for kind in OPTIONAL if kind in reading.optional or kind in skipped]
    if not kinds:
        return

    def checkbox(kind: str) -> None:
        def store(include: bool) -> None:
            now_skipped = skipped - {kind} if include else skipped | {kind}
            pending.answer("skip", pending.sources[-1].name, ",".join(sorted(now_skipped)))

        included = kind not in with_dependants(skipped)
        needs_skipped_table = not included and kind not in skipped
        binding = questions.bind(("skip", kind, included), store)
        st.checkbox(TABLES[kind].title, included, disabled=needs_skipped_table, **binding)

    with st.container(horizontal=True, vertical_alignment="center", key="import_skip"):
        st.caption("Also import:", width="content")
        for kind in kinds:
            checkbox(kind)


def _status_markdown(pending: PendingImport, reading: Reading) -> str:
    files = elements.escape(listing([source.name for source in pending.sources], _MAX_FILES_NAMED))
    if reading.case:
        return _ready_markdown(reading, files)
    if reading.waiting:
        badge = f":orange-badge[:material/help: {count(reading.waiting, 'question')} below]"
        return f"{badge} about {files}."
    return f":red-badge[:material/error: Cannot be imported] {files}. The case is unchanged."


def _ready_markdown(reading: Reading, files: str) -> str:
    contents = _contents_text(reading)
    sentences = [f"{_ready_badge(reading)} {contents} from {files}."]
    if reading.unused:
        unused = elements.escape(listing(reading.unused, _MAX_FILES_NAMED))
        sentences.append(f":orange[Nothing was read from {unused}.]")
    if reading.kept:
        kept = [*reading.kept, *(TABLES[kind].title.lower() for kind in reading.carried)]
        sentences.append(f"The case keeps its {listing(kept, len(kept))}.")
    if _loses_reserve(reading):
        sentences.append(":orange[The case will lose its reserve, unless you set one below.]")
    return " ".join(sentences)


def _ready_badge(reading: Reading) -> str:
    """Green only if nothing that is left out could matter, and the load can be met."""
    if reading.overview.shortfall:
        return ":orange-badge[:material/warning: Too little capacity]"
    lost_a_table = reading.found.keys() - reading.frames.keys()  # such as lines with no buses
    if lost_a_table or not all(omission.is_harmless for omission in reading.left_out):
        return ":orange-badge[:material/warning: Ready, with parts left out]"
    return ":green-badge[:material/check: Ready]"


def _loses_reserve(reading: Reading) -> bool:
    """Whether a new load drops the case's reserve, so that a what-if would show a false saving."""
    current = state.draft().case_as_entered
    if reading.kept != ["units"] or current is None or reading.case is None:
        return False
    return any(current.reserve) and not any(reading.case.reserve)


def _contents_text(reading: Reading) -> str:
    """What the files supply, such as ``10 units and 24 hours of load``."""
    parts = []
    for kind in TABLES:
        rows = len(reading.frames.get(kind, ()))
        if rows and kind not in reading.kept and kind not in reading.carried:
            parts.append(_table_text(kind, rows))
    return listing(parts, len(parts)) or "nothing"


def _table_text(kind: str, rows: int) -> str:
    if kind == "load":
        return f"{count(rows, 'hour')} of load"
    if kind == "system":
        return "carbon or shedding prices"
    spec = TABLES[kind]
    return spec.count_text(rows) if spec.noun else spec.title.lower()


def _import(reading: Reading) -> None:
    if reading.case is None:
        return
    if "units" in reading.kept:  # the same system with a new load or storage keeps its baseline
        state.workspace().edit(state.draft().with_case(reading.case))
    else:
        state.open_case(reading.case)
    inputs.clear()
    message = f"Imported {_contents_text(reading)}. Undo, at the top, restores the previous case."
    st.session_state[_LAST_IMPORT] = (state.workspace().step, message)
