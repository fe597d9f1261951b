"""Which field a column heading names, in any case, spacing, word order or usual abbreviation."""

import difflib
import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.roles import LETTERS, ROLES

# Each line is one word and the other ways to write it. Headings are compared as sets of words.
_SYNONYMS = """
    min minimum minimal; max maximum maximal; power p output generation production;
    cost costs c price; time times t hours hour hrs duration; down dn dw; capacity cap;
    start startup starting su; stop shutdown shut sd; initial ini init initially;
    state status; running run; operating operation operational; quadratic quad squared;
    linear lin; variable var; incremental inc incr; ramp ramping; rate rates; fixed fix;
    constant const; formula equation function; lower low; limit limits; reserve reserves;
    hot; cold; up; on; off; no; load; heat; fuel; marginal; must; term; stable
"""
_FILLERS = ("unit", "generator", "gen", "of", "the", "active", "coefficient", "coef", "g", "j", "i")
_SYMBOLS = {
    r"\\(overline|bar|uparrow)|[\u0304\u0305↑]": " max ",
    r"\\(underline|downarrow)|[\u0331\u0332↓]": " min ",
    r"\\(text|mathrm|rm|it)(?![a-z])": " ",
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "η": "eta",
}
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]")


class Heading(NamedTuple):
    """The role named, if any; the unit of measure as written; and words not understood."""

    role: str | None
    measure: str = ""
    remark: str = ""


def words_of(text: str) -> list[str]:
    """Lower-case words without accents or punctuation; ``MinUp`` is two."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKD", text)).lower()
    for pattern, word in _SYMBOLS.items():
        text = re.sub(pattern, word, text)
    return re.findall(r"[^\W_]+", "".join(c for c in text if not unicodedata.combining(c)))


def squash(text: str) -> str:
    """Only the letters and digits, for comparing names loosely."""
    return "".join(words_of(text))


def without_brackets(text: str) -> str:
    """The heading less whatever it has in brackets."""
    return _BRACKETS.sub(" ", text).strip()


@lru_cache(maxsize=8192)
def heading(text: str, table: str) -> Heading:
    """Read a heading of the units, load or pins table."""
    if text in ROLES[table]:
        return Heading(text)
    text = unicodedata.normalize("NFKC", text[:120])
    inside = [(a or b).strip() for a, b in _BRACKETS.findall(text) if (a or b).strip(" -")]
    measures = [part for part in inside if measure_of(part)]
    remarks = [part for part in inside if part not in measures]
    outside, measure = without_brackets(text), measures[0] if measures else ""
    if remarks and (role := _lookup(" ".join([outside, *remarks]), table)):
        return Heading(role, measure)
    role = _lookup(outside, table)
    if not measure:
        role, measure = _with_suffix(outside, table, role)
    named = [_lookup(remark, table) for remark in remarks]
    if role in LETTERS and len(named) == 1 and named[0]:  # "a (no-load cost)"
        return Heading(named[0], measure)
    unknown = [r for r, name in zip(remarks, named, strict=True) if name not in (role, *LETTERS)]
    if role in ("name", "must_run", "initial_on", "initial_hours", "state"):
        unknown = []  # these have no scale that a remark could change
    return Heading(role, measure, ", ".join(unknown))


def firm_role(cell: object) -> str | None:
    """The role that a cell names beyond chance. A unit may well be called ``A`` or ``G``."""
    if not isinstance(cell, str) or not 1 < len(cell) <= 120 or not re.search(r"[^\W\d]", cell):
        return None
    role = next(filter(None, (heading(cell, table).role for table in ROLES)), None)
    return None if role in LETTERS and len(cell) < 3 else role


def lookalike(text: str, table: str) -> str | None:
    """The role whose spelling the heading misses by a letter or so."""
    spellings = _index(table)[0]
    word = "".join(w for w in words_of(without_brackets(text)) if w not in _FILLERS)
    close = difflib.get_close_matches(word, [s for s in spellings if len(s) > 3], 1, 0.8)
    return spellings[close[0]] if close else None


def _with_suffix(text: str, table: str, role: str | None) -> tuple[str | None, str]:
    """Split off a unit written without brackets, as in ``Ramp Rate MW/Min`` or ``p_max_kw``."""
    if role and not re.search(r"[%$€£/]", text):
        return role, ""
    found = ""
    for cut in re.finditer(r"[\s_,/]+|(?<=[a-z])(?=[A-Z%$])", text):
        suffix = text[cut.end() :]
        if measure_of(suffix) and not re.fullmatch(
            r"(?i)[a-z]+[\W_]?min", text
        ):  # p_min, not minutes
            found = found or suffix
            if named := _lookup(text[: cut.start()], table):
                return named, suffix
    return role, found or (text if measure_of(text) else "")


def _lookup(text: str, table: str) -> str | None:
    spellings, bags = _index(table)
    words = words_of(text)
    word = "".join(words)
    if len(words) > 1 and words[-1] in ("i", "j", "g") and word not in spellings:
        word = "".join(words[:-1])
    elif word[1:] in ("i", "j") and word[0] in LETTERS:
        word = word[0]
    return spellings.get(word) or bags.get(_bag(word) or frozenset())


@cache
def _vocabulary() -> dict[str, str]:
    spelt = (role.spellings for roles in ROLES.values() for role in roles.values())
    plain = {word: word for text in spelt for word in words_of(text) if len(word) > 3}
    groups = (line.split() for line in _SYNONYMS.split(";"))
    synonyms = {word: group[0] for group in groups for word in group}
    return plain | {"t0": "t0", "om": "om"} | synonyms | dict.fromkeys(_FILLERS, "")


@lru_cache(maxsize=8192)
def _bag(letters: str) -> frozenset[str] | None:
    """The known words that the letters split into, so that ``tmindown`` is min, down and time."""
    if not letters:
        return frozenset()
    vocabulary = _vocabulary()
    for end in range(min(len(letters), 14), 0, -1):
        if letters[:end] in vocabulary and (rest := _bag(letters[end:])) is not None:
            return (rest | {vocabulary[letters[:end]]}) - {""}
    return None


@cache
def _index(table: str) -> tuple[dict[str, str], dict[frozenset[str], str]]:
    spellings: dict[str, str] = {}
    bags: dict[frozenset[str], str] = {}
    for role in ROLES[table].values():
        for text in filter(None, [role.name, *role.spellings.split(", ")]):
            spellings.setdefault(squash(text), role.name)
            # Symbols such as "cc" mean something only as they stand.
            if len(squash(text)) > 3 and role.name not in LETTERS and (bag := _bag(squash(text))):
                bags.setdefault(bag, role.name)
    return spellings, bags
