"""What one user of the dashboard is working on, free of Streamlit so that it is simple to test."""

from sfuc.methods.options import Options
from sfuc.workspace.draft import Draft
from sfuc.workspace.history import Workspace

__all__ = ["Draft", "Options", "Workspace"]
