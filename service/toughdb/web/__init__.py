"""The browser pages, the HTTP API and the report."""
