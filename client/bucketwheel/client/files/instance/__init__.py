"""Stage 5: an instance from the values of its records. The server judges its sense."""
