"""Section 5: the volume of two balls is #P-hard."""
