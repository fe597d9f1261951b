"""Subproblems that several solution methods and the market settlement share.

* ``pattern_search``: the few cheapest on/off patterns of a unit, given a cost for each hour.
* ``levels``: the cheapest pattern of a unit whose range is narrow near a start-up or a shutdown.
* ``ramped_unit``: the most profitable schedule of a unit at given prices, with every ramp limit.
  ``value_functions`` is its inner level.
* ``subgradient``: the subgradient method that searches for the best Lagrange multipliers.
* ``identical_units``: groups of identical units, which can be solved once or counted together.

The first three are dynamic programming (DP) for a single unit, in order of increasing detail.
"""
