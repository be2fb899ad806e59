"""Pool the readers' values for a place, and judge whether the best one is right."""
