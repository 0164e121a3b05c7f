"""Design points and failure probabilities of a limit state in standard normal space."""
