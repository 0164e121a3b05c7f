"""Examples, icons and tables that ship with Betaform."""
