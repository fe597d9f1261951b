"""Thermal units. Equation numbers refer to the SF paper (Hosseini, Khodaei and Aminifar, 2007).

fleet.py             the units' arrays, a commitment's cost, and the constraints that it violates
building.py          those arrays from a case
curves.py            production cost curves
output_limits.py     the bounds on output that follow from a commitment
commitment.py        the MILP's commitment block: on, start and stop, and the minimum times
dispatch.py          the MILP's dispatch block: output, available output and ramps
production_cost.py   the MILP's production costs
startup_cost.py      the MILP's start-up and shutdown costs
fixed_commitment.py  the output variables of an LP in which the commitment is given
"""
