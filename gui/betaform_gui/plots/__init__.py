"""Widgets that draw the figures which the model computes."""
