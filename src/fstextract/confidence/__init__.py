"""The last stage: give each result, blanks too, its confidence and its status."""
