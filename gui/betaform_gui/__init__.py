"""This package is the Betaform application: its window and its command line."""
