"""The most that one file may hold. Each limit is far above real use, and bounds the memory that reading takes."""

MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 40_000_000
"""Rows times columns of the rectangle that holds a sheet's values, empty cells included."""
MAX_NAME_LENGTH = 200
