"""Integrate the failure probability, and prove what interval arithmetic can about it."""
