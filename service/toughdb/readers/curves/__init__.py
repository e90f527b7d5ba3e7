"""Tensile curves, as testing machines and loggers write them.

`rows`, `channels`, `channel_row` and `nameless` tell whether there is a curve, and import no NumPy, so that
other tables do not pay for it. `reading` leads the rest.
"""
