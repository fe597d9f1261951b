"""Every chart of the dashboard, as a function that returns a Plotly figure."""

from sfuc.figures.capacity import capacity_figure
from sfuc.figures.commitment import commitment_figure

__all__ = ["capacity_figure", "commitment_figure"]
