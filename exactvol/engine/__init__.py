"""The general engine: the exact volume of any V- or H-polytope.

It shares no logic with the closed formulas in `exactvol.exact`, which makes it their judge.
"""
