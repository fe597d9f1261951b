"""Step through SF: each stage of the flowchart, its decisions, and why a cell is on or off."""

from sfuc.explain.guide import GUIDES
from sfuc.ui import address, frame
from sfuc.ui.stepping import layout
from sfuc.ui.stepping.position import own_walk

with frame.page("Step through SF"):
    walk = own_walk(frame.require_case())
    if stage := address.asked("stage", GUIDES):
        walk.position.go(stage)
    layout.draw(walk)
    address.keep("stage", walk.position.stage, first="linearise")
