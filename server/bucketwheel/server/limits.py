"""How much one request may ask for."""

from dataclasses import dataclass

from bucketwheel.server.errors import LimitExceeded


@dataclass(frozen=True, kw_only=True)
class Limits:
    stockpiles: int = 20_000
    message_bytes: int = 32 * 2**20
    solve_seconds: float = 3600.0
    moves: int = 500_000
    """In all the routes of a schedule."""
    rails: int = 64
    downtimes: int = 10_000
    """Of all reclaimers together."""
    streams: int = 128
    closures: int = 10_000
    berths: int = 256
    """Of a quay. No vessel's `fits_berths` is longer."""
    tides: int = 256
    windows: int = 100_000
    """Of all tides and berths together; and other sailings."""
    deliveries: int = 50_000
    parcels: int = 20_000
    grid_points: int = 100_000_000
    """`pad_length` over an explicit `position_step`."""

    def enforce(self, limit: str, count: float, field: str) -> None:
        """Refuse a `count`, found in the request's `field`, that is past the named limit."""
        allowed = getattr(self, limit)
        if count > allowed:
            raise LimitExceeded(
                f"{field}: {count:,.12g} is past this server's limit of {allowed:,.12g} "
                f"{limit.replace('_', ' ')} (--max-{limit.replace('_', '-')})"
            )
