"""What a form is made of, which answers which, and the templates that describe one."""
