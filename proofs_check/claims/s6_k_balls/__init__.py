"""Section 6: any constant number of balls."""
