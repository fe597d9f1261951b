"""The allow-list of columns that may be left unread without a question.

A column of numbers is harmless only if every word of its heading is known to belong to a subject
that does not affect a schedule. So ``Zone`` is harmless, and ``Prohibited zone`` is not.
"""

import re
from typing import NamedTuple

from sfuc.importer.cells.headers import parse_heading, without_brackets, words_of
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import is_placeholder, text_of
from sfuc.importer.cells.timestamps import parse_timestamp
from sfuc.importer.sheets.raw_table import RawColumn
from sfuc.importer.sheets.sheet import UNCALCULATED

MONEY_WORDS = re.compile(r"cost|price|tax|\bfees?\b|penalt|tariff|\bbids?\b|\b[vf]om\b|subsid")
CARBON_WORDS = re.compile(r"co2|carbon|emis|ghg")


class _Subject(NamedTuple):
    """Something that tables often describe, and that does not affect a schedule."""

    reason: str  # as the user is told
    keywords: str  # a pattern; one word of the heading must match it
    other_words: str = ""  # a pattern for the words that may go with a keyword
    tables: tuple[str, ...] = ()  # the case's tables in which it is harmless; empty for all
    may_be_money: bool = False
    may_be_power: bool = False


_HOURLY = ("load", "profiles", "bus_load")
_NETWORK = ("lines", "buses")
# Words that may be in any heading. A number is one too, as in "Note 2".
_NEUTRAL_WORDS = r"\d+|of|the|in|at|per|unit|gen|generator|plant|line|branch|[ijg]"

_SUBJECTS = (
    _Subject(
        "it is a label",
        r"id|uid|ptid|idx|index|code|key|no|nr|num|name|label|type|category|class|group|owner"
        r"|operator|notes?|comments?|remarks?|source|ref|reference|colou?r|rank|priority|order"
        r"|version|revision|pages?|rows?|records?|serial|ckt|circuit",
        r"number|s|sl|sr|bus|node|zone|area|fuel|tech|technology|load|eia|oris|merit|data",
    ),
    _Subject(
        "it is a location",
        r"bus(id|no)?|node|zone|area|region|country|lat(itude)?|lon(gitude)?|lng|elevation"
        r"|altitude|zip|postcode",
        r"id|no|number|code|sub|loss",
    ),
    _Subject(
        "it is a date",
        r"year|yr|age|built|vintage|commission\w*|date",
        r"build|construction|online|operating|installed|years",
    ),
    _Subject(
        "the time is read from other columns",
        r"time(stamp)?|date(time)?|year|month|week|day|weekday|weekend|dow|holiday|season|hours?"
        r"|minutes?|period|interval|utc|gmt|dst|timezone",
        r"local|start|end|ending|beginning|type|number|flag|offset|zone|is|settlement|opr|hr",
        tables=_HOURLY,
    ),
    _Subject(
        "it describes the weather",
        r"temp(erature)?|humidity|irradiance|radiation|[gd][hn]i|speed|windspeed|precipitation"
        r"|rain(fall)?|pressure|clouds?|dew|bulb|drybulb|dewpnt|[hc]dd",
        r"air|ambient|wind|solar|direct|diffuse|global|dry|wet|point|cover|relative|avg|mean"
        r"|min|max|deg|[cf]|\d+m",
        tables=_HOURLY,
    ),
    _Subject(
        "a market price is a result, not an input",
        r"price|lb?mp|rrp|mcp|smp",
        r"market|spot|day|ahead|da|rt|real|time|electricity|energy|system|pool|eur|usd|mwh",
        tables=("load",),
        may_be_money=True,
    ),
    _Subject(
        "the demand is met whatever it bids",
        r"bd|bids?|utility|benefit",
        r"demand|load|price|marginal",
        tables=("load",),
        may_be_money=True,
    ),
    _Subject(
        "the model has no reactive power or voltages",
        r"q[gd]?(max|min)|q[gd]|qc[12](max|min)|[mk]var|reactive|v(g|m|a|max|min|set)|volt\w*|kv"
        r"|basekv|mbase|base|pf",
        r"q|v|max(imum)?|min(imum)?|power|load|demand|inj|shunt|b|mva|setpoint|p|u|pu|level|nom"
        r"|nominal|limit|magnitude|angle",
        may_be_power=True,
    ),
    _Subject(
        "a DC power flow does not use it",
        r"r|b|bs|v|resistance|charging|susceptance|length|km|miles?|ang(min|max)?|angle",
        r"br|pu|p|u|ohms?|min|max|total|half|shunt|mag|nom",
        tables=_NETWORK,
    ),
    _Subject(
        "only the normal rating is used",
        r"rate[bc]|[bc]|[ls]te|emergency",
        r"rate|rating|limit|mw|mva",
        tables=("lines",),
        may_be_power=True,
    ),
    _Subject(
        "it is a reliability statistic",
        r"e?ford?|mtt[fr]|mtbf|outrate|forced|failure|repair",
        r"outage|out|rate|perm|tran|hrs?|hours|h|time|mean|to",
    ),
    _Subject(
        "it is a reliability statistic", r"duration|rate|out", r"perm|tran", tables=("lines",)
    ),
    _Subject("the model has no dynamics", r"inertia|damping|droop", r"constant|h|mj|mw|s|ratio"),
    _Subject(
        "investment and yearly costs do not affect a schedule",
        r"capex|capital|inv|invest\w*|overnight|lifetime|wacc|annual\w*|yearly|[km]wh?yr|fom",
        r"costs?|fixed|o|m|om|[km]wh?|yr|years?|usd|eur|charge|recovery|period",
        may_be_money=True,
    ),
    _Subject(
        "these emissions have no price",
        r"co2e?|carbon|emissions?|ghg|so[2x]|nox|n2o|ch4|co|vocs?|pm\d*|particulates?",
        r"rate|factor|intensity|content|coef\w*|t|tons?|tonnes?|kg|lbs?|mwh|mmbtu|gj|part|[abc]",
    ),
)

# Text that switches a row on or off.
_FLAGS = {"on", "off", "true", "false", "yes", "no", "y", "n"}
_STATUS_WORDS = re.compile(r"status|\bstate\b(?<!^state)|avail|service|active|enabled|retire")
_COMMITMENT = re.compile(r"must[ _-]?run|out of service|retired|mothballed|unavailable")
# Ranges and lists, such as prohibited zones, "[50 60]", or hours of outage, "3-5".
_LIST_OF_NUMBERS = re.compile(r"[\[( ]*+\d[\d.]*+(?:[-–,;\[\]() ]++\d[\d.]*+)++[\]) ]*+")


def harmless_reason(column: RawColumn, kind: str) -> str | None:
    """Why leaving a column unread cannot change the answer.

    Args:
        column: A column that has no role.
        kind: The name of the case's table that its table holds, such as "units".

    Returns:
        The reason, for the user; ``None`` if the column could matter.
    """
    if kind == "units" and (may_count_units(column) or _sets_commitment(column)):
        return None
    if not _holds_data(column):
        return "it is text"
    if set(column.numbers) == {0} and not _STATUS_WORDS.search(_heading_words(column)):
        return "it holds only zeros"
    return harmless_subject(column.header, kind)


def harmless_subject(heading: str, kind: str) -> str | None:
    """The reason why numbers under ``heading`` do not affect the table ``kind``, or ``None``."""
    words = words_of(without_brackets(heading))
    measure = measure_of(parse_heading(heading, kind).measure)
    is_money = bool(measure and measure.money) or bool(re.search("[$€£]", heading))
    is_power = bool(measure and measure.power > 0 and not measure.money)
    if "base" in words and not re.search("mva|kv|volt", heading.lower()):
        return None  # such as a base load
    for subject in _SUBJECTS:
        if subject.tables and kind not in subject.tables:
            continue
        if (is_money and not subject.may_be_money) or (is_power and not subject.may_be_power):
            continue
        allowed = f"{subject.keywords}|{subject.other_words}|{_NEUTRAL_WORDS}"
        has_keyword = any(re.fullmatch(subject.keywords, word) for word in words)
        if has_keyword and all(re.fullmatch(allowed, word) for word in words):
            return subject.reason
    return None


def _heading_words(column: RawColumn) -> str:
    return " ".join(words_of(column.header))


def may_count_units(column: RawColumn) -> bool:
    """Whether ``column`` is headed "Number" or the like, and repeats as counts of units would."""
    repeats = len(set(column.numbers)) < len(column.numbers)
    is_number = _heading_words(column) in ("no", "nr", "num", "number")
    return is_number and repeats and set(column.numbers) != {1}


def _sets_commitment(column: RawColumn) -> bool:
    return any(_COMMITMENT.fullmatch(text_of(cell).lower()) for cell in column.filled_cells)


def _holds_data(column: RawColumn) -> bool:
    """Whether it has numbers, flags, states or costs, and not just descriptions."""
    if column.numbers:
        return True
    texts = {text_of(cell).lower() for cell in column.cells if not is_placeholder(cell)}
    if (texts and texts <= _FLAGS) or any(text.startswith(UNCALCULATED) for text in texts):
        return True
    if any(_LIST_OF_NUMBERS.fullmatch(text) and not parse_timestamp(text) for text in texts):
        return True
    words = _heading_words(column)
    if _STATUS_WORDS.search(words):
        return len(texts) > 1
    return bool(MONEY_WORDS.search(words)) and any(re.search(r"\d", text) for text in texts)
