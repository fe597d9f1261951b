"""Work out which field a column heading names, and the unit of measure that it states.

``Pmax (kW)``, ``max_power_kw`` and ``Maximum Output [kW]`` all name ``p_max``. A heading is first
compared with the known spellings of each role (see ``roles``), ignoring case and punctuation. If
that fails, it is compared as a set of words, which allows for word order and abbreviations.
"""

import difflib
import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from types import MappingProxyType
from typing import NamedTuple

from sfuc.case.headings import field_labelled
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.roles import COEFFICIENT_LETTERS, ROLES

MAX_HEADING_LENGTH = 120  # characters; longer text is prose

# Groups of words that mean the same, separated by semicolons. The first word stands for its group.
_SYNONYMS = """
    min minimum minimal; max maximum maximal; power p output generation production;
    cost costs c price; time times t hours hour hrs duration; down dn dw; capacity cap;
    start startup starting su; stop shutdown shut sd; initial ini init initially;
    state status; running run; operating operation operational; quadratic quad squared;
    linear lin; variable var; incremental inc incr; ramp ramping; rate rates; fixed fix;
    constant const; formula equation function; lower low; limit limits; reserve reserves;
    hot; cold; up; on; off; no; load; heat; fuel; marginal; must; term; stable
"""
# Words that can be added to a heading without changing its meaning.
_FILLERS = ("unit", "generator", "gen", "of", "the", "active", "coefficient", "coef", "g", "j", "i")
# Mathematical notation, in LaTeX or Unicode, and the word for it. A bar over P means its maximum.
_NOTATION = {
    r"\\(overline|bar|uparrow)|[\u0304\u0305↑]": " max ",
    r"\\(underline|downarrow)|[\u0331\u0332↓]": " min ",
    r"\\(text|mathrm|rm|it)(?![a-z])": " ",
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "η": "eta",
}
# Text in round brackets (which may nest once) or in square brackets.
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]")
# These have no scale, so a remark in brackets cannot change how their values are read.
_ROLES_WITHOUT_SCALE = ("name", "must_run", "initial_on", "initial_hours", "state")

_MAX_SYMBOL_LENGTH = 3  # a spelling this short, such as "cc", counts only if it matches exactly
_MAX_WORD_LENGTH = 14  # the longest word that is looked for inside a run of letters
_MIN_SIMILARITY = 0.8  # difflib's ratio; about one wrong letter in five


class Heading(NamedTuple):
    """What a column heading says."""

    role: str | None  # None if it is not recognised
    measure: str = ""  # the unit of measure, as it is written
    remark: str = ""  # text in brackets that was not understood


class _RoleIndex(NamedTuple):
    """The roles of one table, by the two keys under which a heading is looked up."""

    by_spelling: Mapping[str, str]
    by_word_set: Mapping[frozenset[str], str]


def words_of(text: str) -> list[str]:
    """The words of ``text`` in lower case, without accents or punctuation. ``MinUp`` is two."""
    text = unicodedata.normalize("NFKD", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).lower()
    for pattern, word in _NOTATION.items():
        text = re.sub(pattern, word, text)
    unaccented = "".join(char for char in text if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+", unaccented)


def normalize_name(text: str) -> str:
    """Only the letters and digits of ``text``, in lower case, for comparing names loosely."""
    return "".join(words_of(text))


def without_brackets(text: str) -> str:
    """``text`` with its brackets and their contents removed."""
    return _BRACKETS.sub(" ", text).strip()


@lru_cache(maxsize=8192)
def parse_heading(text: str, table: str) -> Heading:
    """Read a column heading.

    Args:
        text: The heading as it is written, such as ``Ramp Rate (MW/min)``.
        table: The name of the case's table in which to look for its role, such as ``units``.

    Returns:
        The role, the unit of measure, and any text in brackets that was not understood.
    """
    if text in ROLES[table]:
        return Heading(text)
    if field := field_labelled(table, text, any_case=True):
        has_measure = field.kind in ("number", "whole") and field.unit
        return Heading(field.name, field.unit if has_measure else "")
    text = unicodedata.normalize("NFKC", text[:MAX_HEADING_LENGTH])
    measure, remarks = _read_brackets(text)
    main_text = without_brackets(text)

    # The brackets may hold part of the name, as in "Start cost (hot)".
    if remarks and (role := _find_role(" ".join([main_text, *remarks]), table)):
        return Heading(role, measure)

    role = _find_role(main_text, table)
    if not measure:
        role, measure = _split_measure_suffix(main_text, table, role)

    # They may explain a symbol, as in "a (no-load cost)".
    remark_roles = [_find_role(remark, table) for remark in remarks]
    if role in COEFFICIENT_LETTERS and len(remark_roles) == 1 and remark_roles[0]:
        return Heading(remark_roles[0], measure)

    if role in _ROLES_WITHOUT_SCALE:
        return Heading(role, measure)
    not_understood = [
        remark
        for remark, remark_role in zip(remarks, remark_roles, strict=True)
        if remark_role not in (role, *COEFFICIENT_LETTERS)
    ]
    return Heading(role, measure, remark=", ".join(not_understood))


def definite_role(cell: object) -> str | None:
    """The role that ``cell`` names in any table, unless the match could be chance; else ``None``.

    This tells headings from data. One letter is never enough, as a unit may be called ``A``.
    """
    if not isinstance(cell, str) or not 1 < len(cell) <= MAX_HEADING_LENGTH:
        return None
    if not re.search(r"[^\W\d]", cell):  # it has no letters
        return None
    for table in ROLES:
        if role := parse_heading(cell, table).role:
            could_be_a_name = role in COEFFICIENT_LETTERS and len(cell) < 3  # such as "ai"
            return None if could_be_a_name else role
    return None


def closest_role(text: str, table: str) -> str | None:
    """The role of ``table`` that the heading ``text`` misspells by a letter or so, or ``None``."""
    roles = _role_index(table).by_spelling
    letters = "".join(word for word in words_of(without_brackets(text)) if word not in _FILLERS)
    candidates = [spelling for spelling in roles if len(spelling) > _MAX_SYMBOL_LENGTH]
    matches = difflib.get_close_matches(letters, candidates, n=1, cutoff=_MIN_SIMILARITY)
    return roles[matches[0]] if matches else None


def _read_brackets(text: str) -> tuple[str, list[str]]:
    """The first unit of measure in brackets, if any, and all the other texts in brackets."""
    contents = [in_round or in_square for in_round, in_square in _BRACKETS.findall(text)]
    contents = [content.strip() for content in contents if content.strip(" -")]
    measures = [content for content in contents if measure_of(content)]
    remarks = [content for content in contents if content not in measures]
    return (measures[0] if measures else ""), remarks


def _split_measure_suffix(text: str, table: str, role: str | None) -> tuple[str | None, str]:
    """The role and measure of a heading without brackets, such as ``Ramp MW/Min`` or ``p_max_kw``.

    ``role`` is what the whole text names. It is returned if no split gives a role.
    """
    if role and not re.search(r"[%$€£/]", text):
        return role, ""
    longest_measure = ""
    ends_in_minimum = re.fullmatch(r"(?i)[a-z]+[\W_]?min", text)  # in p_min, min is not minutes
    if not ends_in_minimum:
        for boundary in re.finditer(r"[\s_,/]+|(?<=[a-z])(?=[A-Z%$])", text):
            prefix, suffix = text[: boundary.start()], text[boundary.end() :]
            if not measure_of(suffix):
                continue
            if prefix_role := _find_role(prefix, table):
                return prefix_role, suffix
            longest_measure = longest_measure or suffix
    if not longest_measure and measure_of(text):
        return role, text
    return role, longest_measure


def _find_role(text: str, table: str) -> str | None:
    """The role that has this spelling, or else the same set of words."""
    if text.lower() in ROLES[table]:  # "cold_after" is a role, but "cold after" spells another
        return text.lower()
    index = _role_index(table)
    words = words_of(text)
    letters = "".join(words)
    # Papers add the unit's index as a subscript, as in "UT_j" or "ai".
    if len(words) > 1 and words[-1] in ("i", "j", "g") and letters not in index.by_spelling:
        letters = "".join(words[:-1])
    elif letters[1:] in ("i", "j") and letters[0] in COEFFICIENT_LETTERS:
        letters = letters[0]
    if letters in index.by_spelling:
        return index.by_spelling[letters]
    word_set = _word_set(letters)
    return index.by_word_set.get(word_set) if word_set else None


@cache
def _vocabulary() -> Mapping[str, str]:
    """Each known word, and the word that stands for it. A filler maps to the empty string."""
    vocabulary = {"t0": "t0", "om": "om"}
    for roles in ROLES.values():
        for role in roles.values():
            words = words_of(role.spellings)
            vocabulary |= {word: word for word in words if len(word) > _MAX_SYMBOL_LENGTH}
    for group in _SYNONYMS.split(";"):
        synonyms = group.split()
        vocabulary |= dict.fromkeys(synonyms, synonyms[0])
    vocabulary |= dict.fromkeys(_FILLERS, "")
    return MappingProxyType(vocabulary)


@lru_cache(maxsize=8192)
def _word_set(letters: str) -> frozenset[str] | None:
    """Split run-together letters into known words, longest first; ``None`` if that is impossible.

    ``tmindown`` gives time, min and down.
    """
    if not letters:
        return frozenset()
    vocabulary = _vocabulary()
    for length in range(min(len(letters), _MAX_WORD_LENGTH), 0, -1):
        first_word = vocabulary.get(letters[:length])
        if first_word is None:
            continue
        other_words = _word_set(letters[length:])
        if other_words is not None:
            return (other_words | {first_word}) - {""}
    return None


@cache
def _role_index(table: str) -> _RoleIndex:
    """Where two roles share a key, the one that is listed first keeps it."""
    by_spelling: dict[str, str] = {}
    by_word_set: dict[frozenset[str], str] = {}
    for role in ROLES[table].values():
        for spelling in filter(None, [role.name, *role.spellings.split(", ")]):
            letters = normalize_name(spelling)
            by_spelling.setdefault(letters, role.name)
            is_symbol = len(letters) <= _MAX_SYMBOL_LENGTH or role.name in COEFFICIENT_LETTERS
            if not is_symbol and (word_set := _word_set(letters)):
                by_word_set.setdefault(word_set, role.name)
    return _RoleIndex(MappingProxyType(by_spelling), MappingProxyType(by_word_set))
