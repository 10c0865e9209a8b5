"""Writing instances and results. No reader imports this."""
