"""Finds plugins, admits them, and swaps them on a running server."""

from bucketwheel.server.registry.catalog import Catalog, Entry, Rejection
from bucketwheel.server.registry.registry import Registry

__all__ = ["Catalog", "Entry", "Registry", "Rejection"]
