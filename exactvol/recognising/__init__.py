"""Special shapes among general points and inequalities. Each test is exact, and ends early on any other shape."""
