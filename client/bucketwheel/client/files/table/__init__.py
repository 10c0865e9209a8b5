"""Stage 3: which sheet, columns and rows of the grid hold the records."""
