"""Section 7: polytopes with n + k vertices."""
