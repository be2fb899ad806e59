"""Draft a template's fields from one copy of a form, or from a pile of them."""
