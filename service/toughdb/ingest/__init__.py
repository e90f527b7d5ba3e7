"""Check a batch of tables, then store it in one transaction."""
