"""The formula language: parse to a tree, lower to a graph, differentiate, run on arrays."""
