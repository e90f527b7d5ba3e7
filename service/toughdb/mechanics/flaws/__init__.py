"""Cracked bodies: their driving force, and how near they are to failure."""
