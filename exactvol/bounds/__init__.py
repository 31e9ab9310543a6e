"""Certified lower and upper bounds. docs/bounds.md proves each method."""
