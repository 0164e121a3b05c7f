"""Define the main window, its menus and its handling of files."""
