"""The schema, connections and the embedded server."""
