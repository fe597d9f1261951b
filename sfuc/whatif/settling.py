# ALIAS sfuc.whatif.settling -> sfuc.whatif.paired_solve
from sfuc.whatif.paired_solve import ResultPair, solve_against_baseline

Settled = ResultPair  # ALIAS
settle = solve_against_baseline  # ALIAS (only this import; sfuc.whatif.settle is released)
