"""Views of one run's results: for a terminal, and as one HTML page."""
