"""Studies: each varies a check or a pair of R and S, and answers one question."""
