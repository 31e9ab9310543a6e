"""Every method against every other."""
