"""A project as the user wrote it, and its file."""
