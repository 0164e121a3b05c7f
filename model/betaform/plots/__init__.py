"""Compute what the plots draw, as plain arrays."""
