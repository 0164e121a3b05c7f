"""What the plots draw, as plain arrays."""
