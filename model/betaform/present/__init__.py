"""Present a result as JSON, and as the sections that terminal, window and report draw."""
