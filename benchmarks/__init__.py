"""Speed and memory beside lrs, Normaliz and Qhull: `python -m benchmarks`."""
