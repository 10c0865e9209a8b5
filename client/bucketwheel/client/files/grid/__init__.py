"""Stage 2: the sheets of a file as rows of cells, with their formats and all else a planner sees.

The libraries that read xlsx, ods and xls give values alone, and 2.5 shown as "2.5 hrs" is not
2.5 minutes.
"""
