"""The LPs and MILPs that all methods share, assembled from the components' own constraints.

power_balance.py   supply equals demand, with every component and the flow limits
reserve.py         the spinning reserve requirement
dispatch/          economic dispatch of a given commitment
milp/              the whole unit commitment problem as a MILP
incumbent.py       the best schedule so far in a search
warm_start.py      a previous result as the start of a search
"""
