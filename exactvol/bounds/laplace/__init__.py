"""Bounds for any number of balls, from the Laplace transform of the volume in the radii. docs/bounds.md proves them."""
