"""From a check as the user wrote it to its verdict, factors and solved design."""
