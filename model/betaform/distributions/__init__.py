"""Define distributions as maps from a standard normal u, and the ways to specify them."""
