"""Errors, the alphabet and the records that every other part shares."""
