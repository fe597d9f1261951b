"""What the solvers share: the case as arrays, cost curves, output ranges and HiGHS."""
