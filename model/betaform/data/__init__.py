"""Users' tables: reading them, and fitting distributions to test data."""
