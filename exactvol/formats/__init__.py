"""Files in and out. `detection` decides what a file is, and each format has its module."""
