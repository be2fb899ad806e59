"""Labelled documents, and an extractor's score on them."""
