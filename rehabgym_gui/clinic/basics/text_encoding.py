"""Decodes the bytes of a text file, whatever encoding it was saved in."""

import codecs
import re
import unicodedata

from rehabgym_gui.clinic.basics.input_error import FileAmbiguityError, InputError

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
    "mac_roman": "Old Macintosh",
    "cp850": "Old DOS",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_ALPHABETS = {
    "cp1252": ("áéíóúüñ", "àâæçéèêëîïôœùûüÿ", "äöüßé", "áâãàçéêíóôõú", "åæøé", "åäöé", "àèéìòù"),
    "cp1250": ("áčďéěíňóřšťúůýžľĺŕôä", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("âçğıİöşü",),
}
_PUNCTUATION = set("\xa0’‘“”–—…€°£·«»")  # noqa: RUF001
_SIGN_FOR_A_LETTER = re.compile("[A-Za-z][‘“”…€°£·«»][A-Za-z]|[£€°·][A-Za-z]{2}")  # noqa: RUF001
_NOT_WESTERN = re.compile(
    "ñ(?![aeiouáéíóú])|œ(?![uinbd])|œn[^o]|iæ|^æ[aiou]|õ(?!e)|ê[bdgkz]|[aoy]è|^è[aeiou]|iè$|è[aeiouí]|ø[aeiuí]|[ìù][a-z]"
)
"""Spellings that no Western language has, and that Central European names turn into: Kamiñski, Petroviæ, Kovaè."""


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """Return a file's text, and a remark if its encoding had to be detected."""
    known = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if not known and data[:200].count(0) > len(data[:200]) / 5:
        known = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(known or "utf-8").lstrip("\ufeff"), ""
    except LookupError:
        raise InputError(f"the encoding “{encoding}” is not known.") from None
    except UnicodeError as error:
        lenient = data.decode("utf-8", "replace")
        damaged = len(re.findall("[^\x00-\x7f\ufffd]", lenient[:200_000])) >= lenient[:200_000].count("\ufffd") > 0
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        fault = f"line {line}: has a character that is not valid {known or 'UTF-8'}. Retype it."
        if known:
            raise InputError(fault) from None
    if damaged and not _may_be_east_asian(data):
        raise InputError(fault)
    page = _code_page(data)
    return data.decode(page), f"Read as {CODE_PAGES[page]} text ({page}). Check that the names look right."


def _may_be_east_asian(data: bytes) -> bool:
    """Whether a file that is partly valid UTF-8 could be in a two-byte code page, whose pairs often are by chance."""
    if re.search(r"[A-Za-z]{2}[\xc0-\u017f]|[\xc0-\u017f][a-z]{2}", data[:200_000].decode("utf-8", "replace")):
        return False  # a Latin name with its accent intact
    return any("\ufffd" not in data.decode(page, "replace") for page in ("cp932", "gb18030", "cp950", "cp949"))


def _code_page(data: bytes) -> str:
    """Return the code page in which every word is spelt in one language's alphabet.

    Statistical detectors guess badly from a few names, so one is consulted only if this test does not decide.
    """
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data[:200_000])))[:300]
    readings = {}
    for page in CODE_PAGES:
        try:
            data.decode(page)
            readings[page] = [word.decode(page, "ignore") for word in words]
        except UnicodeError:
            continue
    spelt = [page for page in _ALPHABETS if page in readings and all(_spelt(word, page) for word in readings[page])]
    if "cp1252" in spelt or len({tuple(readings[page]) for page in spelt}) == 1:
        return spelt[0]
    western = readings.get("cp1252", ["?"])
    if not spelt and all(
        re.search("[A-Za-z]", word) and word.isalpha() and word[1:] == word[1:].lower() for word in western
    ):
        return "cp1252"  # a mix of Western accents
    if b"\0" in data or not readings:
        raise InputError("is not a text file.")

    from charset_normalizer import from_bytes

    found = from_bytes(b" ".join(words), cp_isolation=list(readings))
    sure = [match for match in found if match.coherence >= 0.5 and match.chaos < 0.05 and len(words) >= 20]
    if len(sure) == 1 and sure[0].encoding in readings:
        return sure[0].encoding
    choices = {page: f"{CODE_PAGES[page]}: {' '.join(texts[:3])}" for page, texts in readings.items()}
    examples = "; ".join(f"{page} ({' '.join(texts[:2])})" for page, texts in readings.items())
    raise FileAmbiguityError(
        "is not saved as UTF-8, and its letters can be read in several ways", "encoding", choices, examples=examples
    )


def _spelt(word: str, page: str) -> bool:
    foreign = {letter for letter in word if not letter.isascii()} - _PUNCTUATION
    letters = sum(unicodedata.category(letter).startswith("L") for letter in word)
    if page == "cp1252" and _NOT_WESTERN.search(word.lower()):
        return False
    misplaced = _SIGN_FOR_A_LETTER.search(word) or (letters > 2 and not re.search("[A-Za-z]", word))
    return not misplaced and any(foreign <= set(own + own.upper()) for own in _ALPHABETS[page])
