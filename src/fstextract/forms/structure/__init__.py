"""What a form is made of: its rules, its print, what was filled in, and which answers which."""
