"""Finding claims, checking them here or on workers, and the files that a run stores."""
