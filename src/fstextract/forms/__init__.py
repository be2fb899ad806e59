"""Templates, and where on a page each of their fields is written."""
