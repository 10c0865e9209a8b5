"""Reads a work list back, with its stacking list, after a planner has edited them."""

from bucketwheel.client.files.edited_lists.reading import (
    EditedList,
    is_work_list,
    read_edited_list,
    read_work_list,
)

__all__ = ["EditedList", "is_work_list", "read_edited_list", "read_work_list"]
