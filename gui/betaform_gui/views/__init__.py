"""Define the panes and dialogs of the window."""
