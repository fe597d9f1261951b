"""The columns of RTS-GMLC's tables that its reader may leave unread. Any other is asked about.

The harmless ones, in lower case, are those that Egret's parser does not use for unit commitment.
"""

from sfuc.formats.allow_list import AllowList

_FOR_ANY_GENERATOR = (
    "gen id", "unit group", "category", "unnamed: *",
    # For power flows, dynamics and reliability studies.
    "mvar inj", "v setpoint p.u.", "qmax mvar", "qmin mvar", "damping ratio", "inertia mj/mw",
    "base mva", "transformer x p.u.", "unit x p.u.", "for", "mttf hr", "mttr hr",
    "scheduled maint weeks",
    # These emissions have no price.
    "fuel sulfur content %", "emissions * lbs/mmbtu",
    # Points that follow the last one of a heat rate curve.
    "output_pct_*", "hr_incr_*",
)  # fmt: skip
_OF_THERMAL = (
    "mw inj", "min down time hr", "min up time hr", "ramp rate mw/min", "non fuel start cost $",
    "non fuel shutdown cost $", "fuel price $/mmbtu", "hr_avg_0",
)  # fmt: skip
# A kind of start counts only if it has both its time and its heat.
_OF_STARTS = ("start time * hr", "start heat * mbtu")
_OF_STORAGE = {"Pump Load MW": 0, "Storage Roundtrip Efficiency": 0}

THERMAL = AllowList(
    "thermal units", harmless=(*_FOR_ANY_GENERATOR, *_OF_STARTS), neutral=_OF_STORAGE
)
RENEWABLE = AllowList(
    "renewable plants",
    harmless=(*_FOR_ANY_GENERATOR, *_OF_THERMAL, *_OF_STARTS),
    neutral={"PMin MW": 0, **_OF_STORAGE},
)
STORAGE = AllowList(
    "storage units",
    harmless=(*_FOR_ANY_GENERATOR, *_OF_THERMAL, *_OF_STARTS),
    neutral={"PMin MW": 0},
)
RESERVOIR = AllowList("reservoirs", harmless=("storage", "position"), neutral={"Start Energy": 0})
