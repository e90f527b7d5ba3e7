"""Turn bytes into text."""

import codecs
import re

from toughdb.faults import FaultCode, Phrase, Want
from toughdb.readers.findings import Findings, Refusal, unreadable_file
from toughdb.readers.formats.foreign import refuse_binary, refuse_foreign

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN_PAGES = ("cp1252", "cp850", "cp437", "mac_roman")
_OTHER_PAGES = ["cp1250", "cp1251", "cp1253", "cp866", "koi8_r", "cp932", "cp949", "gb18030", "big5"]
_WESTERN = frozenset("äöüÄÖÜßéèêëàâçîïôùûœÉÈÀÇãõáíóúñÃÕÁÍÓ°ºª²³µ±½¼×·–—‘’“”…√\xa0")
_ASCII = bytes(range(128))
_UTF8_SEQUENCE = re.compile(rb"[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\x89][\x80-\xbf]")
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4,}")
_HIGH_RUN = re.compile(rb"(?:[\x80-\xff][\x40-\x7e]?)+")
_LEAST_COHERENCE = 0.3
"""How well the letters must match some language's, on the detector's scale from 0 to 1."""
_SAMPLE_BYTES = 2**20
_REMEDY = Phrase("Name its encoding with ", Want("encoding"), ", or save it as CSV in UTF-8 or as xlsx")


def _undecodable(problem: str, row: int | None = None) -> Refusal:
    return Refusal(FaultCode.ENCODING, problem, _REMEDY, row)


def has_mark(content: bytes) -> bool:
    """Whether a text names its own encoding, by a byte-order mark."""
    return content.startswith(tuple(mark for mark, _ in _MARKS))


def decode(content: bytes, encoding: str | None, findings: Findings) -> str:
    """The text of a file. A byte-order mark outranks `encoding`, which serves every file of a call."""
    refuse_foreign(content)
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    known = marked or encoding or _wide(content)
    refuse_binary(content, known)
    try:
        text = content.decode(known or "utf-8")
    except UnicodeError as error:
        if known is not None:
            row = content.count(b"\n", 0, error.start) + 1 if isinstance(error, UnicodeDecodeError) else None
            remedy = "Save it again, as CSV in UTF-8 or as xlsx" if marked else _REMEDY
            raise Refusal(FaultCode.ENCODING, f"the file is not valid {known} text", remedy, row) from None
        text = _legacy(content, findings)
    # Old programs end a file with Ctrl-Z or pad it with NUL, and joined files keep their marks.
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise _not_text(content, text.count("\n", 0, text.index("\0")) + 1)
    return text


def _not_text(content: bytes, row: int | None = None) -> Refusal:
    problem = "found a NUL byte, so this is neither text nor a workbook"
    if b"\r\0\n" in content:  # perhaps UTF-16 without a mark
        return _undecodable(problem, row)
    return unreadable_file(problem, "Export the values again, as text, CSV or xlsx", row)


def _wide(content: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by where the zero bytes of Latin text fall."""
    head = content[:4096].rstrip(b"\0")
    zeros = tuple(head[i::4].count(0) > len(head) / 8 for i in range(4))
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return patterns.get(zeros)


def _legacy(content: bytes, findings: Findings) -> str:
    if b"\0" in content.rstrip(b"\0"):
        raise _not_text(content)
    page = _code_page(content)
    if page == "cp1252" and (mixed := _mixed(content)) is not None:
        findings.note("part of the file was read as UTF-8 and part as cp1252; check names with accents")
        return mixed
    try:
        text = content.decode(page)
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        raise _undecodable("the encoding of the file cannot be told", row) from None
    read_as = f"the file is not UTF-8 and was read as {page}"
    findings.note(Phrase(read_as, "; if accents look wrong, use ", Want("encoding")))
    return text


def _mixed(content: bytes) -> str | None:
    """A UTF-8 file to which an older program has added text."""
    if not _UTF8_SEQUENCE.search(content):
        return None
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    text = content.decode(errors="surrogateescape").translate(strays)
    return None if "\ufffd" in text else text


def _code_page(content: bytes) -> str:
    # A table has too few accents for statistics, so first look for the page that gives the expected ones.
    high = content.translate(None, _ASCII)[:_SAMPLE_BYTES]
    shares = {p: sum(c in _WESTERN for c in high.decode(p, "replace")) / len(high) for p in _WESTERN_PAGES}
    best = max(shares, key=shares.__getitem__)
    runs = _FOREIGN_WORD.finditer(content)
    foreign = next((run for run in runs if "\ufffd" in run[0].decode(errors="replace")), None)
    if shares[best] == 1 or not foreign:
        return best if shares[best] > 0.5 and not _UTF8_SEQUENCE.search(content) else "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(_HIGH_RUN.findall(content[:_SAMPLE_BYTES]))
    match = from_bytes(words, cp_isolation=_OTHER_PAGES).best()
    if match is None or match.coherence < _LEAST_COHERENCE:
        row = content.count(b"\n", 0, foreign.start()) + 1
        raise _undecodable("the file is not UTF-8, and has too little text to tell its code page", row)
    return match.encoding
