"""The fifth stage: one choice among all of a page's hypotheses, under labels, columns, rules and shared ink."""
