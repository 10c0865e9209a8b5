"""Readers of xlsx, ods and xls, which give each cell with its format and what else a planner sees.

The libraries that read all three give values alone, and 2.5 shown as "2.5 hrs" is not 2.5 minutes.
"""
