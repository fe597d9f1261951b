"""The Lagrangian relaxation example of Wood and Wollenberg, as a student would enter it.

It is from "Power Generation, Operation, and Control". Each price is worked by hand, as the
incremental cost of the marginal unit in that hour.
"""

from sfuc import Case, Unit

ROWS = [
    ("U1", 100, 600, 500, 10, 0.002),
    ("U2", 100, 400, 300, 8, 0.0025),
    ("U3", 50, 200, 100, 6, 0.005),
]
FIELDS = ("name", "p_min", "p_max", "cost_fixed", "cost_linear", "cost_quadratic")
CASE = Case([Unit(**dict(zip(FIELDS, row, strict=True))) for row in ROWS], [170, 520, 1100, 330])
PRICES = [6 + 0.01 * 170, 8 + 0.005 * 320, 10 + 0.004 * 500, 8 + 0.005 * 130]
UNITS_TEXT = "\n".join("\t".join(map(str, row)) for row in ROWS)
