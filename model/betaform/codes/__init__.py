"""Define each standard's load combinations and factors, with their clauses."""
