"""Section 3: from the knapsack dual polytope to two balls."""
