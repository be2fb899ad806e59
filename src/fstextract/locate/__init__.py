"""Say where on a page the fields may be, and choose among what is read there."""
