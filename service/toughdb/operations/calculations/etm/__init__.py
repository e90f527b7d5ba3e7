"""Assessing a crack with the Engineering Treatment Model."""
