"""Parse units of measure, such as ``kW``, ``MW/min`` or ``€ per MWh``.

A unit becomes a ``Measure``: a conversion factor and the exponent of each dimension. The importer
says "measure" for these throughout, because a "unit" is a generator.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

MMBTU_PER_MWH = 3.412141633
_MMBTU_PER_GJ = MMBTU_PER_MWH / 3.6
_MMBTU_PER_KCAL = _MMBTU_PER_GJ * 4.1868e-6
TONNES_PER_POUND = 0.45359237e-3

# A pattern for any currency. All count as $: no exchange rate is applied.
CURRENCY = r"us\$|r\$|[$€£¥₹₩₽₺¤元]|usd|eur(?:os?)?|gbp|inr|cny|rmb|jpy|cad|aud|chf|dollars?|rs\.?"

_MAX_LENGTH = 40  # characters; longer text is not a unit of measure


class Measure(NamedTuple):
    """A unit of measure. ``$/kWh`` is ``Measure(scale=1000, money=1, power=-1, time=-1)``.

    ``scale`` converts a number to the base units. The other attributes are their exponents.
    """

    scale: float = 1.0
    money: int = 0  # $
    heat: int = 0  # MMBtu
    power: int = 0  # MW
    time: int = 0  # h
    share: int = 0  # a fraction of something, written in % or per unit
    mass: int = 0  # t

    @property
    def dimensions(self) -> tuple[int, ...]:
        """The exponents alone. Two measures convert to each other if these are equal."""
        return self[1:]


_MONEY = Measure(money=1)

# The pattern of each simple unit, in lower case. The first that matches is taken.
_SIMPLE_MEASURES: dict[str, Measure] = {
    r"(?:k|1,?000|thousand)(?:\$|€|£|usd|eur)|[$€£]'?000s?": Measure(1e3, money=1),
    r"万元": Measure(1e4, money=1),  # ten thousand yuan
    CURRENCY: _MONEY,
    r"cents?|ct|¢": Measure(0.01, money=1),
    r"mm?btu": Measure(heat=1),  # power engineers write MBtu for a million Btu
    r"btu": Measure(1e-6, heat=1),
    r"gj": Measure(_MMBTU_PER_GJ, heat=1),
    r"mj": Measure(_MMBTU_PER_GJ / 1e3, heat=1),
    r"kj": Measure(_MMBTU_PER_GJ / 1e6, heat=1),
    r"gcal": Measure(_MMBTU_PER_KCAL * 1e6, heat=1),
    r"kcal": Measure(_MMBTU_PER_KCAL, heat=1),
    r"mwh(?:rs?)?": Measure(power=1, time=1),
    r"kwh(?:rs?)?": Measure(1e-3, power=1, time=1),
    r"gwh(?:rs?)?": Measure(1e3, power=1, time=1),
    r"mw(?:el?)?|megawatts?": Measure(power=1),
    r"mva": Measure(power=1),  # a lossless DC flow carries no reactive power
    r"kw(?:el?)?|kilowatts?": Measure(1e-3, power=1),
    r"watts?": Measure(1e-6, power=1),  # a W alone may as well be the west, or wind
    r"万(?:kw|千瓦)": Measure(10.0, power=1),  # ten thousand kW
    r"gw(?:el?)?|gigawatts?": Measure(1e3, power=1),
    r"hours?|hrs?|h": Measure(time=1),
    r"minutes?|mins?": Measure(1 / 60, time=1),
    r"days?": Measure(24.0, time=1),
    r"%|percent(?:age)?|pct": Measure(0.01, share=1),
    r"pu|fraction": Measure(share=1),
    r"(?:metric)?ton(?:ne)?s?|t": Measure(mass=1),
    r"kg": Measure(1e-3, mass=1),
    r"g": Measure(1e-6, mass=1),
    r"lbs?": Measure(TONNES_PER_POUND, mass=1),
}
# One simple unit, perhaps squared. It has a group for each entry of _SIMPLE_MEASURES, in order.
_FACTOR = re.compile(
    "(?:" + "|".join(f"({pattern})" for pattern in _SIMPLE_MEASURES) + r")(?P<squared>2?)"
)
# Words that say what is measured, and change no dimension: "$/start", "% of Pmax", "tCO2".
_QUALIFIERS = re.compile(
    r"/(start(up)?|stop|shutdown)$|of(pmax|capacity|demand|load)|(?<=[tgbsne])co2(eq?)?"
)

# For the unit of each field, the measures in which a file may give it. Heat is accepted in place
# of money, because a fuel price converts it.
_ACCEPTED_MEASURES = {
    "MW": ("MW", "MWh", "%"),
    "MW/h": ("MW/h", "MW", "%", "%/h"),
    "MWh": ("MWh", "%"),
    "h": ("h",),
    "t/MWh": ("t/MWh", "t/MMBtu"),
    "$/t": ("$/t",),
    "$": ("$", "MMBtu"),
    "$/h": ("$/h", "$", "MMBtu/h", "MMBtu"),
    "$/MWh": ("$/MWh", "$/MW", "MMBtu/MWh", "MMBtu/MW"),
    "$/MW²h": ("$/MW2h", "$/MW2", "$/MWh2", "MMBtu/MW2h", "MMBtu/MW2", "MMBtu/MWh2"),
    "$/MMBtu": ("$/MMBtu", "$/MWh"),
    "MMBtu/MWh": ("MMBtu/MWh",),
    "%": ("%",),
}


@lru_cache(maxsize=4096)
def measure_of(text: str) -> Measure | None:
    """The unit of measure that ``text`` names, or ``None`` if it is not a known one."""
    text = _simplify(text)
    if not text.strip("/"):
        return None
    if text.startswith("/"):  # as in cost_per_mwh
        text = f"${text}"
    measure = _multiply_factors(text) if len(text) <= _MAX_LENGTH else None
    if measure is None:
        return None
    # On their own, t and g are far more often a time and a generator than tonnes and grams.
    if measure.mass and not (measure.money or measure.heat or measure.power):
        return None
    return measure


def is_convertible(measure: Measure, unit: str) -> bool:
    """Whether a number in ``measure`` can be converted to ``unit``, a field's, such as ``MW/h``."""
    if unit.startswith("$") and measure.dimensions == _MONEY.dimensions:
        return True  # a currency sign alone does not say what is paid for, so it fits any cost
    accepted = map(measure_of, _ACCEPTED_MEASURES.get(unit, ()))
    return any(other is not None and other.dimensions == measure.dimensions for other in accepted)


def round_off_noise(value: float) -> float:
    """``value`` to 14 significant digits, so that a conversion such as 9.9 × 1.4 gives 13.86."""
    return float(f"{value:.14g}")


def _simplify(text: str) -> str:
    """Lower case, with a slash for "per", and without spaces, punctuation or qualifiers."""
    text = unicodedata.normalize("NFKC", text).lower().strip().removeprefix("in ")
    text = re.sub(r"(?<![a-z])per(?![a-z])", "/", text)
    text = re.sub(r"[\s\\^_.·*()\[\]{}-]", "", text)
    return _QUALIFIERS.sub("", text)


def _multiply_factors(text: str) -> Measure | None:
    """The product of the simple units in the text. All that follow a slash are divisors."""
    scale = 1.0
    dimensions = Measure().dimensions
    sign = 1
    position = 0
    while position < len(text):
        if text[position] == "/":
            sign = -1
            position += 1
            continue
        match = _FACTOR.match(text, position)
        if not match:
            return None
        candidates = zip(_SIMPLE_MEASURES.values(), match.groups(), strict=False)
        factor = next(measure for measure, matched_text in candidates if matched_text)
        exponent = 2 * sign if match["squared"] else sign
        scale *= factor.scale**exponent
        dimensions = tuple(
            so_far + exponent * added
            for so_far, added in zip(dimensions, factor.dimensions, strict=True)
        )
        position = match.end()
    return Measure._make((scale, *dimensions))
