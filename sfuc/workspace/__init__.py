"""What one user of the dashboard is working on, free of Streamlit so that it is simple to test."""

from sfuc.workspace.draft import Draft
from sfuc.workspace.history import Workspace
from sfuc.workspace.options import Options

__all__ = ["Draft", "Options", "Workspace"]
