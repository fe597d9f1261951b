"""Step through SF: each stage of the flowchart, its decisions, and why a cell is on or off."""

from sfuc.ui import frame
from sfuc.ui.steps import layout
from sfuc.ui.widgets import address, solving
from sfuc.ui.widgets.walk import own_walk

with frame.page("Step through SF"):
    case = solving.require_case()
    address.follow(own_walk(case).position)
    layout.draw(walk := own_walk(case))
    address.keep_place(walk.position)
