"""From names and regions to fields."""
