"""The claims, in one folder for each section of the paper.

Weights, offsets and radii are `Fraction`s; counts, indices and signs are `int`s.
"""
