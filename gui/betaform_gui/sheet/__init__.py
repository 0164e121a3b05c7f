"""Show the calculation sheet, as one view whose lines are declared by its parts."""
