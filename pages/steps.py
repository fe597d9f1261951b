"""Step through SF: each stage of the flowchart, its decisions, and why a cell is on or off."""

from sfuc.methods.table import guides
from sfuc.ui import frame
from sfuc.ui.steps import layout
from sfuc.ui.widgets import address, solving
from sfuc.ui.widgets.walk import own_walk

with frame.page("Step through SF"):
    walk = own_walk(solving.require_case())
    if stage := address.asked("stage", guides()):
        walk.position.go(stage)
    layout.draw(walk)
    address.keep("stage", walk.position.stage, first="linearise")
