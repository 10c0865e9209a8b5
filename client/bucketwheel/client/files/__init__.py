"""Instances from JSON, CSV, TSV and workbooks; results as JSON, work lists and charts."""

from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError, FileWarning
from bucketwheel.client.files.reading import read_instance, read_response, read_schedule
from bucketwheel.client.files.writing.formats import check_output_path, write_instance, write_result

__all__ = [
    "Conventions",
    "FileError",
    "FileWarning",
    "check_output_path",
    "read_instance",
    "read_response",
    "read_schedule",
    "write_instance",
    "write_result",
]
