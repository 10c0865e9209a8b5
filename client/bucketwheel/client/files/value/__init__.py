"""Stage 4: what a cell means: a name, or a figure in metres, minutes or tonnes."""
