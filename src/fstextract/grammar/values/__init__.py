"""What a field is, and what a text means."""
