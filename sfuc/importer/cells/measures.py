"""Units of measure, such as ``kW``, ``MW/min`` or ``€ per MWh``, as a scale and its dimensions."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

MMBTU_PER_MWH = 3.412141633
_GJ = MMBTU_PER_MWH / 3.6
_KCAL = _GJ * 4.1868e-6

CURRENCY = r"us\$|r\$|[$€£¥₹₩₽₺¤元]|usd|eur(?:os?)?|gbp|inr|cny|rmb|jpy|cad|aud|chf|dollars?|rs\.?"


class Measure(NamedTuple):
    """``scale`` converts to $, MMBtu, MW, h and t; the rest are exponents. ``share`` is % or pu."""

    scale: float = 1.0
    money: int = 0
    heat: int = 0
    power: int = 0
    time: int = 0
    share: int = 0
    mass: int = 0


_ATOMS: dict[str, Measure] = {
    r"(?:k|1,?000)(?:\$|€|£|usd|eur)": Measure(1e3, money=1),
    CURRENCY: Measure(money=1),
    r"cents?|ct|¢": Measure(0.01, money=1),
    # Power engineers write MBtu for a million Btu.
    r"mm?btu": Measure(heat=1),
    r"btu": Measure(1e-6, heat=1),
    r"gj": Measure(_GJ, heat=1),
    r"mj": Measure(_GJ / 1e3, heat=1),
    r"kj": Measure(_GJ / 1e6, heat=1),
    r"gcal": Measure(_KCAL * 1e6, heat=1),
    r"kcal": Measure(_KCAL, heat=1),
    r"mwh(?:rs?)?": Measure(power=1, time=1),
    r"kwh(?:rs?)?": Measure(1e-3, power=1, time=1),
    r"gwh(?:rs?)?": Measure(1e3, power=1, time=1),
    r"mw(?:el?)?|megawatts?": Measure(power=1),
    r"mva": Measure(power=1),  # a lossless DC flow carries no reactive power
    r"kw(?:el?)?|kilowatts?": Measure(1e-3, power=1),
    r"万(?:kw|千瓦)": Measure(10.0, power=1),
    r"gw(?:el?)?|gigawatts?": Measure(1e3, power=1),
    r"hours?|hrs?|h": Measure(time=1),
    r"minutes?|mins?": Measure(1 / 60, time=1),
    r"days?": Measure(24.0, time=1),
    r"%|percent(?:age)?|pct": Measure(0.01, share=1),
    r"pu|fraction": Measure(share=1),
    r"(?:metric)?ton(?:ne)?s?|t": Measure(mass=1),
    r"kg": Measure(1e-3, mass=1),
    r"g": Measure(1e-6, mass=1),
    r"lbs?": Measure(0.45359237e-3, mass=1),
}
_ATOM = re.compile("(?:" + "|".join(f"({atom})" for atom in _ATOMS) + r")(?P<squared>2?)")
_MEANINGS = tuple(_ATOMS.values())
_PER_EVENT = re.compile(
    r"/(start(up)?|stop|shutdown)$|of(pmax|capacity|demand|load)|(?<=[tgbsne])co2(eq?)?"
)


@lru_cache(maxsize=4096)
def measure_of(text: str) -> Measure | None:
    """What the text measures, or ``None`` if it is no known unit."""
    text = unicodedata.normalize("NFKC", text).lower().strip().removeprefix("in ")
    text = re.sub(r"(?<![a-z])per(?![a-z])", "/", text)
    text = _PER_EVENT.sub("", re.sub(r"[\s\\^_.·*()\[\]{}-]", "", text))
    if not text.strip("/"):
        return None
    if text.startswith("/"):  # as in cost_per_mwh
        text = f"${text}"
    scale, exponents, sign, at = 1.0, [0] * 6, 1, 0
    while at < len(text) <= 40:
        if text[at] == "/":
            sign, at = -1, at + 1
            continue
        if not (match := _ATOM.match(text, at)):
            return None
        atom = next(m for m, group in zip(_MEANINGS, match.groups(), strict=False) if group)
        power = sign * (2 if match["squared"] else 1)
        scale *= atom.scale**power
        exponents = [have + power * more for have, more in zip(exponents, atom[1:], strict=True)]
        at = match.end()
    measure = Measure(scale, *exponents)
    # Alone, t and g are far more often a time and a generator.
    lone = measure.mass and not (measure.money or measure.heat or measure.power)
    return measure if at and not lone else None


# For each unit in the table of fields, the measures that convert to it. Heat stands for money
# wherever a fuel price can turn it into money.
_ACCEPTED = {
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


def converts(measure: Measure, unit: str) -> bool:
    """Whether a number in this measure can become one in a field's unit."""
    if unit.startswith("$") and measure[1:] == Measure(money=1)[1:]:
        return True  # a currency sign alone says nothing of what it is for
    known = (measure_of(text) for text in _ACCEPTED.get(unit, ()))
    return any(other is not None and other[1:] == measure[1:] for other in known)


def tidy(value: float) -> float:
    """A converted number without the noise of binary arithmetic: 9.9 × 1.4 is 13.86."""
    return float(f"{value:.14g}")
