"""Tensile curves, as testing machines and loggers write them.

`rows`, `channels` and `headings` tell whether there is a curve, and import no NumPy, so that other tables do
not pay for it. `reading` leads the rest.
"""
