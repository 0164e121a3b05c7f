"""Parse a formula to a tree, lower it to a graph, differentiate it and run it on arrays."""
