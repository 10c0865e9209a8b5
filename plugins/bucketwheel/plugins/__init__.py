"""The built-in solvers, each found by entry point like anyone else's. Not public."""
