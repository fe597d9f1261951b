"""The steps that every method shares. None of them is in the SF paper.

A method commits thermal units on one bus. These steps come before and after it:

    storage_plan.py   before: plan storage, renewables and load shedding
    net_case.py       before: the case of thermal units alone that the plan leaves
    recovery/         after: repair a commitment that has no feasible dispatch
    network_step.py   after: bring the schedule within the flow limits, with the changes of
                      commitment that network_proposals.py suggests
    completion.py     runs the steps that come after
"""
