"""Files that are neither text nor a workbook."""

import gzip
import random
import struct

import pytest

from tests.paths import CASES
from tests.readers.formats.test_workbooks import zipped
from tests.readers.samples import only_fault, values
from toughdb.faults import FaultCode

FILES = {
    "Zwick": (CASES / "tensile" / "machine_binary.zs2").read_bytes(),
    "PDF": b"%PDF-1.7\n%\xe2\xe3",
    "PNG": b"\x89PNG\r\n\x1a\n\0\0",
    "JPEG": b"\xff\xd8\xff\xe0\0\x10JFIF",
    "TIFF": b"II*\0\x08\0\0\0",
    "Word": zipped({"word/document.xml": "<w/>"}),
    "xlsb": zipped({"xl/workbook.bin": "x"}),
    "gzip": gzip.compress(b"material\nA\n"),
    "TDMS": b"TDSm\x0e\0\0\0",
    "binary": random.Random(1).randbytes(3000),
    "is binary": struct.pack("<500h", *range(500)),
    "binary,": struct.pack("<500d", *range(500)),
}


@pytest.mark.parametrize("encoding", [None, "cp1252"])
@pytest.mark.parametrize("what", FILES)
def test_file_is_named_and_no_encoding_is_asked_for(what, encoding):
    fault = only_fault(FILES[what], encoding=encoding)
    assert what in fault.problem
    assert (fault.code, fault.wants) == (FaultCode.UNREADABLE_FILE, ())


@pytest.mark.parametrize("title", ["BM 12 tests", "MM", "RIFF", "TDSm 1", "<Header>", "Content-Type: text"])
def test_text_that_opens_like_a_signature_is_read(title):
    assert values(f"{title}\nmaterial,grade\nA,A508\n")["grade"] == ["A508"]
