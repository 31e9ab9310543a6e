"""The claims, one module for each topic, beside the generators and judges that they share.

Weights, offsets and radii are `Fraction`s; counts, indices and signs are `int`s.
"""
