"""The codes of readings: toughdb's three in their many spellings, and a laboratory's own."""

from toughdb.db.names import name_key
from toughdb.faults import FaultCode
from toughdb.ingest.batch import Batch, Incoming
from toughdb.mechanics.jq.transfer import READING_CODES
from toughdb.readers import KINDS
from toughdb.readers.values.texts import choice_of

_COLUMN = KINDS["fractography"].columns["code"]


def find_codes(batch: Batch, incoming: Incoming) -> list[str | None]:
    """Each row's stored code. One that comes with its meaning is added, and any other unknown one refused."""
    stored: dict[str, str] = dict(batch.connection.execute("TABLE lab.fractography_codes").fetchall())
    written, meanings = incoming.column("code"), incoming.column("code_meaning")
    explained = {(written[i], meanings[i]): i for i in reversed(incoming.good) if meanings[i]}
    for (text, meaning), i in sorted(explained.items()):
        code = _stored_as(text, stored)
        if code is None or (code in READING_CODES and text != code and choice_of(meaning, _COLUMN) != code):
            batch.connection.execute(
                "INSERT INTO lab.fractography_codes VALUES (%s, %s) ON CONFLICT DO NOTHING", [text, meaning]
            )
            stored[text] = meaning
            batch.warnings.append(
                f"{incoming.place(i)}: the code {text} ({meaning}) is new. Its readings do not count for σc."
            )
        elif name_key(meaning) != name_key(stored[code]) and choice_of(meaning, _COLUMN) != code:
            problem = f'the code {code} means "{stored[code]}" in this database, and "{meaning}" in the file'
            remedy = "Use another code, or leave code_meaning empty if the two mean the same"
            for row in (row for row in incoming.good if (written[row], meanings[row]) == (text, meaning)):
                batch.refuse(incoming, row, "code_meaning", FaultCode.IMPOSSIBLE_VALUE, problem, remedy)
    codes = {text: text and _stored_as(text, stored) for text in set(written)}
    for i, text in enumerate(written):
        if text and not codes[text] and not meanings[i]:
            literal = text.replace("'", "''")
            remedy = (
                f"Write one of {', '.join(stored)}. To add a code of your own, give its meaning in a column"
                f" code_meaning, or run: INSERT INTO lab.fractography_codes VALUES ('{literal}', 'its meaning')"
            )
            batch.refuse(
                incoming, i, "code", FaultCode.UNREADABLE_VALUE, f'"{text}" is not a known code', remedy
            )
    return [codes[text] for text in written]


def _stored_as(text: str, stored: dict[str, str]) -> str | None:
    """A laboratory's code comes before a spelling of ours, so that its "c*" never counts as certain."""
    if text in stored:
        return text
    alike = [code for code in stored if name_key(code) == name_key(text)]
    return alike[0] if len(alike) == 1 else choice_of(text, _COLUMN)
