"""Build an LP or a MILP from arrays, and solve it with HiGHS."""
