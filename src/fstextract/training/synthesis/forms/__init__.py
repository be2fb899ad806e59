"""Whole forms, printed in many layouts, filled in, and then scanned or photographed."""
