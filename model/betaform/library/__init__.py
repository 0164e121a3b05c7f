"""Offer standard targets and variable models, and an office's own."""
