"""Files in and out: cdd/lrs files, tables and JSON."""
