"""Seeded Monte Carlo estimates with a rigorous confidence interval. The only floats in the library."""
