"""The Betaform application: its window and its command line."""
