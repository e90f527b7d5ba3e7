"""Survey the sheets of an xls workbook: BIFF records in a stream of a compound file."""

from collections.abc import Iterator
from struct import iter_unpack, unpack_from

from toughdb.readers.findings import unreadable_file
from toughdb.readers.formats.foreign import foreign_container
from toughdb.readers.formats.workbooks.sheets import (
    BUILT_IN_FORMATS,
    Survey,
    damaged,
    encrypted,
    error_cell,
    telling_format,
)
from toughdb.readers.limits import check_extent

_EOF, _FILEPASS, _BOUNDSHEET, _FORMAT, _XF, _DIMENSIONS = 0x0A, 0x2F, 0x85, 0x41E, 0xE0, 0x200
_ROW, _FORMULA, _BOOLERR, _MULRK, _SST = 0x208, 0x06, 0x205, 0xBD, 0xFC
_CELLS = {_FORMULA, _BOOLERR, 0x203, 0x27E, 0xFD, 0x204, 0xD6}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_NOT_A_NUMBER, _ERROR_RESULT, _BLANK_RESULT = b"\xff\xff", 2, 3
_BIFF8 = 0x600
_LAST_SECTOR = 0xFFFFFFFA
_MINI_SECTOR_BYTES, _MINI_STREAM_BELOW, _ENTRY_BYTES = 64, 4096, 128


def survey(content: bytes) -> dict[str, Survey]:
    """Each sheet's survey, by name."""
    stream = _workbook_stream(content)
    if unpack_from("<H", stream, 4)[0] != _BIFF8:
        raise unreadable_file("the workbook is in a format older than Excel 97", "Save it as xlsx or CSV")
    codes, styles, sheets = dict(BUILT_IN_FORMATS), [], {}
    for record, data in _records(stream, 0):
        if record == _FILEPASS:
            raise encrypted()
        if record == _FORMAT:
            number, length = unpack_from("<HH", data)
            codes[number] = _string(data[4:], length)
        elif record == _XF:
            styles.append(unpack_from("<H", data, 2)[0])
        elif record == _BOUNDSHEET:
            sheets[_string(data[7:], data[6]).replace("\0", "")] = unpack_from("<I", data)[0]
        elif record == _SST and unpack_from("<I", data, 4)[0] > len(stream):
            raise damaged()
    formats = {i: code for i, number in enumerate(styles) if (code := telling_format(codes.get(number, "")))}
    surveys = {name: _sheet(stream, offset, formats) for name, offset in sheets.items()}
    # Calamine loads all the sheets of this format at once.
    check_extent(0, 0, sum(sheet.height * sheet.width for sheet in surveys.values()))
    return surveys


def _string(data: bytes, length: int) -> str:
    return (
        data[1 : 1 + 2 * length].decode("utf-16-le", "replace")
        if data[0] & 1
        else data[1 : 1 + length].decode("latin-1")
    )


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    while True:
        record, length = unpack_from("<HH", stream, offset)
        if record == _EOF:
            return
        yield record, stream[offset + 4 : offset + 4 + length]
        offset += 4 + length


def _sheet(stream: bytes, offset: int, formats: dict[int, str]) -> Survey:
    sheet, blank_results = Survey(), set()
    for record, data in _records(stream, offset):
        if record == _DIMENSIONS:
            # Calamine reserves memory by these figures.
            top, bottom, left, right = unpack_from("<IIHH", data)
            if bottom > 2**16 or right > 2**8 + 1 or top > bottom or left > right:
                raise damaged()
        elif record == _ROW and data[12] & 0x20:
            sheet.hidden_rows.add(unpack_from("<H", data)[0] + 1)
        elif record in _CELLS or record == _MULRK:
            row, first = unpack_from("<HH", data)
            for step in range((len(data) - 6) // 6 if record == _MULRK else 1):
                sheet.include(row, first + step)
                if code := formats.get(unpack_from("<H", data, 4 + 6 * step)[0]):
                    sheet.formats[row, first + step] = code
            if record == _BOOLERR and data[7]:
                sheet.broken[row, first] = error_cell(_ERRORS.get(data[6], "#N/A"))
            elif record == _FORMULA:
                result = data[6] if data[12:14] == _NOT_A_NUMBER else None
                blank_results.add(result == _BLANK_RESULT)
                if result == _ERROR_RESULT:
                    sheet.broken[row, first] = error_cell(_ERRORS.get(data[8], "#N/A"))
    # This format cannot tell a result that was never saved from one that is empty text.
    if blank_results == {True}:
        sheet.caution = (
            "every formula has an empty result; if that is wrong, recalculate the workbook and save it"
        )
    return sheet


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", data)]


def _chain(data: bytes, table: list[int], sector: int, size: int) -> bytes:
    parts: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(parts) * size > len(data):
            raise damaged()
        parts.append(data[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)


def _workbook_stream(content: bytes) -> bytes:
    shift = unpack_from("<H", content, 30)[0]
    table_count, directory, _, _, mini_table, mini_count, more, more_count = unpack_from("<8I", content, 44)
    size = 1 << shift
    if shift not in (9, 12) or max(table_count, mini_count, more_count) * size > len(content):
        raise damaged()
    body = content[size:]
    places = _numbers(content[76:512])
    for _ in range(more_count):
        *listed, more = _numbers(body[more * size : (more + 1) * size])
        places += listed
    if more < _LAST_SECTOR:
        raise damaged()
    table = _numbers(b"".join(body[place * size : (place + 1) * size] for place in places[:table_count]))
    listing = _chain(body, table, directory, size)
    entries = {
        listing[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): unpack_from(
            "<II", listing, at + 116
        )
        for at in reversed(range(0, len(listing), _ENTRY_BYTES))
    }
    if "encryptedpackage" in entries:
        raise encrypted()
    if not entries.keys() & {"workbook", "book"}:
        raise foreign_container(
            entries, "a binary document, but not a workbook", "Export its values as xlsx or CSV"
        )
    start, length = entries.get("workbook") or entries["book"]
    if length > len(content):
        raise damaged()
    small = _chain(body, table, unpack_from("<I", listing, 116)[0], size)
    small_table = _numbers(_chain(body, table, mini_table, size))
    if length >= _MINI_STREAM_BELOW:
        return _chain(body, table, start, size)[:length]
    return _chain(small, small_table, start, _MINI_SECTOR_BYTES)[:length]
