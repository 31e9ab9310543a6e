"""The algorithms of the paper in rationals, with the errata applied. `exactvol.paper` is their public face."""
