"""The `exactvol` command."""
