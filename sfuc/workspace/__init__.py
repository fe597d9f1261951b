"""The state of one dashboard user: the case being edited, its undo history, and running solves.

Nothing here imports Streamlit, so all of it can be tested without a browser.
"""

from sfuc.methods.options import Options
from sfuc.workspace.draft import Draft
from sfuc.workspace.history import Workspace

__all__ = ["Draft", "Options", "Workspace"]
