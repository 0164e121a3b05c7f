"""Work a check step by step, as data that the report, the window and the clipboard draw."""
