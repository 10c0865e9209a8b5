"""Instances as tables: CSV, TSV and workbooks."""
