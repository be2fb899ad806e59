"""Whole pages with exact truth, for the page network."""
