"""Fracture mechanics on plain numbers."""
