"""The folder: its yards, its plans and their history."""
