"""Measurements of the product, each against a baseline taken in the same run."""
