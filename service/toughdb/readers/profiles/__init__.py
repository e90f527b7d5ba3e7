"""Profiles: options that were settled for one table, and hold for every later one with the same headers.

`formats` describes them, `shelf` chooses one for a heading, `tables` and `curves` find headings with their
help, `applying` reads a file by them and says so, and `drafting` makes one from a call.
They are stored by `db.queries.profiles`.
"""
