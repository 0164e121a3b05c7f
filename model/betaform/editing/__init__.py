"""Edit a check. Each edit is a pure function from a check to a check."""
