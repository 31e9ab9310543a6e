"""What a claim is made of: its record, exact comparisons, seeded draws and instances."""
