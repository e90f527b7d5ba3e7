"""How names are matched."""

UNIRRADIATED = "unirradiated"

# Latin, Greek and Cyrillic capitals. The server's own lower() depends on its locale, and a name must
# match alike on every server that a backup is restored to. So lab.name_key() spells out the same table.
_LETTERS = [*range(0x41, 0x5B), *range(0xC0, 0x180), *range(0x386, 0x3AC), *range(0x400, 0x430)]
_TO_LOWER = {c: chr(c).lower() for c in _LETTERS if chr(c).isupper() and len(chr(c).lower()) == 1}


def name_key(name: str) -> str:
    """What two spellings of one name have in common. The twin of `lab.name_key()` in SQL."""
    name = name.strip(" ")
    return name.lower() if name.isascii() else name.translate(_TO_LOWER)
