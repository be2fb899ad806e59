"""The second stage: say where on a page something is to be read. It decodes no value."""
