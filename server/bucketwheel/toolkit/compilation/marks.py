"""What must be known of compilation in a process that may never load numba."""

from collections.abc import Callable
from typing import Any

PORTABLE: dict[Callable[..., Any], bool] = {}
"""The portable functions, and for each whether it is merged into its callers."""

UNSAVED: list[str] = []
"""For each piece of compiled code that this process could not save, the reason."""
