"""Draw the figures that the model computes."""
