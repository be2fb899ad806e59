"""From a tree to a field."""
