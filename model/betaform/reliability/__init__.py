"""Find the design points and failure probability of a limit state in standard normal space."""
