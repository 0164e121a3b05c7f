"""Hold the open project, with its undo stack and its evaluation."""
