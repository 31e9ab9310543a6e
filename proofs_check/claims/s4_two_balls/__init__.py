"""Section 4: the staircase approximation for two balls."""
