"""Hold a project as the user wrote it, and read and write its file."""
