"""Labelled documents that no reader has trained on: real ones, and others assembled from reserved ink."""
