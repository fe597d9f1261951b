"""What an import found: its headline figures, what it leaves out, and its other notices."""

import streamlit as st

from sfuc.common.phrases import count, listing, mw
from sfuc.importer.omissions import Omission
from sfuc.importer.overview import Overview, Shortfall
from sfuc.importer.reading import Reading
from sfuc.ui.widgets import elements

_UNKNOWN = "–"
_MAX_OMISSIONS_SHOWN = 6  # the rest are folded away
_MAX_FOLDED = 100  # omissions or notices


def headline(reading: Reading) -> None:
    """Show the units, capacity, hours and peak load in ``reading``, and warn of a shortfall."""
    overview = reading.overview
    if overview.units is None and overview.hours is None:
        return
    with st.container(horizontal=True, gap="large", key="import_figures"):
        elements.metric("Units", _number_text(overview.units), _kept_note(reading, "units"))
        elements.metric("Capacity", _mw_text(overview.capacity), _other_capacity_note(overview))
        elements.metric("Hours", _number_text(overview.hours), _kept_note(reading, "load"))
        elements.metric("Peak load", _mw_text(overview.peak_load))
    if overview.shortfall:
        with st.container(key="import_shortfall"):
            elements.text(_shortfall_text(overview.shortfall), "warning")


def _number_text(number: int | None) -> str:
    return _UNKNOWN if number is None else f"{number:,}"


def _mw_text(megawatts: float | None) -> str:
    if megawatts is None:
        return _UNKNOWN
    return mw(round(megawatts) if megawatts >= 100 else megawatts)


def _kept_note(reading: Reading, kind: str) -> str | None:
    return "from the current case" if kind in reading.kept else None


def _other_capacity_note(overview: Overview) -> str | None:
    capacities = {"renewables": overview.renewable_capacity, "storage": overview.storage_capacity}
    parts = [f"{_mw_text(size)} of {kind}" for kind, size in capacities.items() if size]
    return f"plus {listing(parts)}" if parts else None


def _shortfall_text(shortfall: Shortfall) -> str:
    what = "the load and its reserve" if shortfall.with_reserve else "the load"
    return (
        f"Capacity cannot meet {what}: hour {shortfall.hour} needs {mw(shortfall.needed)}, and at "
        f"most {mw(shortfall.available)} is available. Check that no unit was left out, and that "
        "the units and the load are both in MW."
    )


def left_out(reading: Reading) -> None:
    """List what ``reading`` leaves out. Columns that are known to be harmless are folded away."""
    omissions = reading.left_out
    notable = [item for item in omissions if not (item.is_harmless and item.is_column)]
    shown = notable[:_MAX_OMISSIONS_SHOWN]
    folded = [item for item in omissions if item not in shown]
    if shown:
        st.subheader("Left out", anchor=False)
        with st.container(key="import_left_out"):
            st.markdown("\n".join(map(_omission_markdown, shown)))
    if folded:
        label = f"{len(folded):,} more left out"
        if len(notable) == len(shown):
            label = f"{count(len(folded), 'column')} that the case does not need"
        with st.expander(label):
            st.markdown("\n".join(map(_omission_markdown, folded[:_MAX_FOLDED])))
            if len(folded) > _MAX_FOLDED:
                st.caption(f"And {len(folded) - _MAX_FOLDED:,} more.")


def _omission_markdown(omission: Omission) -> str:
    """A list item that leads with the MW or the dollars, where they are known."""
    text = elements.escape(omission.what[0].upper() + omission.what[1:])
    if omission.amount:
        text = f"**{elements.escape(omission.amount)}**: {elements.escape(omission.what)}"
    details = omission.place
    if omission.is_harmless:
        details += f"; {omission.reason}"
    return f"- {text} :gray[({elements.escape(details)})]"


def notices(reading: Reading) -> None:
    """Fold away the notices in ``reading`` on how the files were read."""
    others = reading.other_notices
    if others:
        label = f"{count(len(others), 'notice')} on how the files were read"
        with st.expander(label), st.container(key="import_notices"):
            elements.bullets(others, most=_MAX_FOLDED)
