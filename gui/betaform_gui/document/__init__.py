"""The open project, its undo stack and its evaluation."""
