"""Irradiation embrittlement: Charpy curves, trend curves, measured shifts and vessel projections."""
