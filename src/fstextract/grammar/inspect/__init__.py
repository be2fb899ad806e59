"""Show a field, and try text on it."""
