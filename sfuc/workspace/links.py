"""Links that reproduce a case, with the settings that decide its result."""

from dataclasses import replace

from sfuc.methods.options import Options
from sfuc.methods.settings import SETTINGS
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.history import Workspace
from sfuc.workspace.packing import DAMAGE, DAMAGED, UnreadableError, options_in, pack, unpack
from sfuc.workspace.saving import packed

PARAMETER = "case"
MAX_LENGTH = 4000  # mail programs and proxies cut or refuse addresses not far beyond this

# How long to search is left to whoever opens the link.
_SHARED_OPTIONS = ("method", *SETTINGS)


def link_text(workspace: Workspace) -> str | None:
    """The value of the link's parameter, or ``None`` where the case is too large for one."""
    text = packed(workspace.draft)
    chosen = {name: getattr(workspace.options, name) for name in _SHARED_OPTIONS}
    if len(text) <= MAX_LENGTH and Options(**chosen) != Options():
        text = pack(workspace.draft, options=chosen)
    return text if len(text) <= MAX_LENGTH else None


def open_link(workspace: Workspace, text: str) -> None:
    """Open a link's case as a step that can be undone, or raise ``UnreadableError``."""
    draft, content = unpack(text)
    try:
        chosen = options_in(content)
    except DAMAGE:
        raise UnreadableError(DAMAGED) from None
    # With the sample as the baseline, the what-if page shows what the link's edits do.
    workspace.open(draft, baseline=sample_draft(draft.sample) if draft.sample else None)
    shared = {name: getattr(chosen, name) for name in _SHARED_OPTIONS}
    workspace.options = replace(workspace.options, **shared)
