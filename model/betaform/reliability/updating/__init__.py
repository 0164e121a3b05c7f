"""Find the probability of failure given what was observed, over one period or year by year."""
