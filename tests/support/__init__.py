"""Builders and reference problems that tests and benchmarks share."""
