"""From a place on a page to claims on its ink: readers make lattices, and the search reads them."""
