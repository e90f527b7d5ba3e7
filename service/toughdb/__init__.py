"""Fracture test data of ferritic steels, in PostgreSQL."""
