"""The reference datasets: what they hold, and how they are rebuilt and verified."""
