"""Sections 1 and 2: the main theorem."""
