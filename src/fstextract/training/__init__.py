"""Rebuild the shipped model from a corpus. Needs the `train` extra."""
