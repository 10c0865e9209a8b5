"""What the solvers from the paper have in common. Not part of the plugin API."""
