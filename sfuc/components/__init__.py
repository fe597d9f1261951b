"""The components of a power system, as the arrays and constraints that solvers work on.

thermal/        thermal units: the only component with a commitment
linearise.py    the thermal units' cost curves as straight blocks
renewable.py    renewable plants
storage.py      storage units
demand.py       the demand, and load shedding
network.py      the DC network's PTDFs; its constraint is in flow_limits.py
base.py         what a component must provide
system.py       the list of components, and a case as a ``System`` of them
"""
