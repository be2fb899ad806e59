"""Extraction over HTTP. Its libraries are the `serve` extra."""
