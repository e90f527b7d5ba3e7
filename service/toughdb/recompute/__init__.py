"""Claim stale work, load its inputs, call the mechanics, and store the results."""
