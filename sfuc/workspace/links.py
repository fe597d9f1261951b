"""Shareable links, which reproduce a case together with the settings that decide its result."""

from dataclasses import replace
from typing import Any

from sfuc.methods.options import Options
from sfuc.methods.settings import SETTINGS
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.history import Workspace
from sfuc.workspace.packing import (
    DAMAGED,
    MALFORMED_CONTENT_ERRORS,
    UnreadableError,
    cached_pack,
    pack,
    read_options,
    unpack,
)

PARAMETER = "case"  # the link's query parameter
MAX_LENGTH = 4000  # characters; mail programs and proxies cut or refuse much longer addresses

# The time limit and the optimality gap are left to whoever opens the link.
_SHARED_OPTIONS = ("method", *SETTINGS)


def link_text(workspace: Workspace) -> str | None:
    """The query parameter's value for ``workspace``; ``None`` if the case is too large for one."""
    text = cached_pack(workspace.draft)
    options = _shared_options(workspace.options)
    if len(text) <= MAX_LENGTH and Options(**options) != Options():
        text = pack(workspace.draft, options=options)
    return text if len(text) <= MAX_LENGTH else None


def open_link(workspace: Workspace, text: str) -> None:
    """Open a link's case with its method and settings, as one undoable step.

    Args:
        workspace: The workspace to change.
        text: The value of the link's query parameter.

    Raises:
        UnreadableError: If the link cannot be used. The workspace is then unchanged.
    """
    draft, content = unpack(text)
    try:
        options = read_options(content)
    except MALFORMED_CONTENT_ERRORS:
        raise UnreadableError(DAMAGED) from None
    # With the sample as the baseline, the what-if page shows the effect of the link's edits.
    workspace.open(
        draft,
        baseline=sample_draft(draft.sample) if draft.sample else None,
        options=replace(workspace.options, **_shared_options(options)),
    )


def _shared_options(options: Options) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _SHARED_OPTIONS}
