"""Exact volumes by closed formulas. docs/methods.md derives each one."""
