"""Our own methods, which are not in the paper."""
