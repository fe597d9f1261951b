"""Decode the bytes of a text file whose encoding is not stated.

Unicode is recognised reliably. Anything else is in a legacy code page, which can only be guessed,
so the user is told of the guess and may choose another with the ``encoding`` answer.
"""

import codecs
import re

from sfuc.formats.limits import refusal
from sfuc.importer.questions import ImportDialog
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
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECODED_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_BYTES_TO_INSPECT = 2000

_INVALID_BYTE = re.compile("[\udc80-\udcff]")  # as "surrogateescape" decodes one
_ACCENTED_LATIN = re.compile("[\xa0-\u024f]")
# Signs that cp1252 is the wrong code page: three special characters in a row, a rare symbol, or
# a currency sign inside a word.
_UNLIKELY_IN_WESTERN_TEXT = re.compile(
    r"[^\x00-\x7f\xa0]{3}|[¡¢¤-®¯±³-¿Ÿ†‡ˆ‰‹›ƒ„ðþýÐÞÝ]|[a-z][£¥]|[£¥][^\W\d]"
)


def decode(place: str, data: bytes, dialog: ImportDialog) -> str:
    """The text of a file. Raises ``CaseError`` if it is binary or damaged.

    Args:
        place: The file's name, for messages.
        data: Its content.
        dialog: Holds the user's choice of encoding, if any, and receives notice of a guess.
    """
    refuse_unsupported_bytes(place, data)
    encoding = _unicode_encoding(data)
    text = _try_decode(data, encoding or "utf-8")
    if text is None and encoding:
        message = f"the file starts as {encoding.upper()} text but is damaged or cut short"
        raise refusal(place, message)

    is_binary = b"\0" in data[:_BYTES_TO_INSPECT] if text is None else "\0" in text
    if is_binary:
        raise refusal(place, "this is not a table; give CSV or other text, .xlsx, .xls or JSON")

    if text is None:
        text = _decode_mostly_utf8(place, data, dialog)
    if text is None:
        text = _decode_code_page(place, data, dialog)
    return text.removeprefix(_DECODED_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte order mark or the pattern of zero bytes shows, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16, every other byte of ASCII text is zero.
    start = data[:_BYTES_TO_INSPECT]
    even_zeros, odd_zeros = start[0::2].count(0), start[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(start) / 5:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _try_decode(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (ValueError, LookupError):
        return None


def _decode_mostly_utf8(place: str, data: bytes, dialog: ImportDialog) -> str | None:
    """Decode UTF-8 into which an editor has put a few cp1252 bytes; ``None`` if it is not that."""
    if "encoding" in dialog.answers:
        return None
    text = data.decode("utf-8", "surrogateescape")
    if len(_ACCENTED_LATIN.findall(text)) <= len(_INVALID_BYTE.findall(text)):
        return None
    dialog.notify(place, "a few bytes are not UTF-8, and were read as cp1252", "encoding")

    def as_cp1252(escaped: re.Match[str]) -> str:
        return escaped[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")

    return _INVALID_BYTE.sub(as_cp1252, text)


def _decode_code_page(place: str, data: bytes, dialog: ImportDialog) -> str:
    """Decode with the code page that the user chose, or else with the likeliest one."""
    sample = _non_ascii_cells(data)
    options = _code_page_previews(data, sample)
    chosen = dialog.answers.get("encoding")
    if chosen:
        if _try_decode(data, chosen) is None:
            raise refusal(place, f"the file cannot be read in the encoding {chosen!r}")
        options.setdefault(chosen, chosen)
    default = chosen or _likeliest_code_page(sample, list(options) or ["cp850"])
    question = "The file is not Unicode. Which code page shows its words correctly?"
    code_page = dialog.ask("encoding", place, question, options, default)
    if not chosen:
        notice = (
            f"the file is not Unicode, so it was read as {code_page} ({options.get(code_page)}); "
            "check that the names are spelled correctly"
        )
        dialog.notify(place, notice, "encoding")
    return data.decode(code_page)


def _non_ascii_cells(data: bytes) -> bytes:
    """The distinct cells near the file's start that depend on the code page, one on each line."""
    lines = [line[:400] for line in data[:1_000_000].splitlines() if not line.isascii()]
    cells = re.findall(rb"[^,;\t\n]*[\x80-\xff][^,;\t\n]*", b"\n".join(lines))
    return b"\n".join(dict.fromkeys(cells))


def _code_page_previews(data: bytes, sample: bytes) -> dict[str, str]:
    """For each code page that can decode the data, its name and how the sample looks in it."""
    previews = {}
    for code_page, description in CODE_PAGES.items():
        text = sample.decode(code_page, "replace")
        if text and _try_decode(data, code_page) is not None:
            previews[code_page] = f"{description}: {' '.join(text.split())[:30]}"
    return previews


def _likeliest_code_page(sample: bytes, candidates: list[str]) -> str:
    # A statistical detector often errs on the few words of a table, so it is used only if the
    # text does not look Western European.
    as_western = sample.decode("cp1252", "replace")
    if "cp1252" in candidates and not _UNLIKELY_IN_WESTERN_TEXT.search(as_western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=candidates).best()
    return best.encoding if best and best.encoding in candidates else candidates[0]
