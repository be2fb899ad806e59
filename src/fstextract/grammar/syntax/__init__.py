"""From TOML and regular expressions to a tree."""
