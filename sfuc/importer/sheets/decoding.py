"""The text in a file's bytes."""

import codecs
import re
from contextlib import suppress

from sfuc.formats.limits import refusal
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.unsupported_formats import refuse_unsupported_bytes

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic and Persian",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "cp850": "DOS",
    "mac_roman": "classic Mac",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(place: str, data: bytes, interview: Interview) -> str:
    """Unicode is known by its mark or its form. A code page is a guess, so it is announced."""
    refuse_unsupported_bytes(place, data)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if encoding is None and abs(even - odd) > len(data[:2000]) / 5:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    text = _decoded(data, encoding or "utf-8")
    if text is None and encoding:
        raise refusal(place, f"the file starts as {encoding.upper()} text but is damaged or cut")
    if "\0" in (data[:2000].decode("latin-1") if text is None else text):
        raise refusal(place, "this is not a table; give CSV or other text, .xlsx, .xls or JSON")
    if text is None:
        text = _nearly_utf8(place, data, interview) or _from_code_page(place, data, interview)
    return text.removeprefix("\ufeff").rstrip("\x1a")


def _decoded(data: bytes, encoding: str) -> str | None:
    with suppress(ValueError, LookupError):
        return data.decode(encoding)
    return None


def _nearly_utf8(place: str, data: bytes, interview: Interview) -> str | None:
    """UTF-8 into which another editor has put a few bytes of its own."""
    text = data.decode("utf-8", "surrogateescape")
    stray, sound = re.compile("[\udc80-\udcff]"), re.compile("[\xa0-\u024f]")
    if "encoding" in interview.answers or len(sound.findall(text)) <= len(stray.findall(text)):
        return None
    interview.tell(place, "a few bytes are not UTF-8, and were read as cp1252", "encoding")
    return stray.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _from_code_page(place: str, data: bytes, interview: Interview) -> str:
    lines = (line[:400] for line in data[:1_000_000].splitlines() if not line.isascii())
    sample = b"\n".join(
        dict.fromkeys(re.findall(rb"[^,;\t\n]*[\x80-\xff][^,;\t\n]*", b"\n".join(lines)))
    )
    options = {
        page: f"{script}: {' '.join(text.split())[:30]}"
        for page, script in CODE_PAGES.items()
        if _decoded(data, page) is not None and (text := sample.decode(page, "replace"))
    }
    if given := interview.answers.get("encoding"):
        if _decoded(data, given) is None:
            raise refusal(place, f"the file cannot be read in the encoding {given!r}")
        options.setdefault(given, given)
    guess = given or _likeliest(sample, list(options) or ["cp850"])
    question = "The file is not Unicode. Which code page spells its words rightly?"
    page = interview.ask("encoding", place, question, options, guess)
    if not given:
        text = f"not Unicode, so read as {page} ({options.get(page)}); check the names"
        interview.tell(place, text, "encoding")
    return data.decode(page)


def _likeliest(sample: bytes, pages: list[str]) -> str:
    # In Western text, accented letters stand singly among plain ones. Detectors that count
    # letters go wrong on the few words of a table, so they get only the rest.
    western = sample.decode("cp1252", "replace")
    odd = r"[^\x00-\x7f\xa0]{3}|[¡¢¤-®¯±³-¿Ÿ†‡ˆ‰‹›ƒ„ðþýÐÞÝ]|[a-z][£¥]|[£¥][^\W\d]"
    if "cp1252" in pages and not re.search(odd, western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best and best.encoding in pages else pages[0]
