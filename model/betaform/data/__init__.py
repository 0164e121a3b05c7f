"""Read users' tables, and fit distributions to test data."""
