"""What solvers that prove bounds share. These names are public; the submodules are not.

Unlike the rest of the toolkit, importing this loads OR-Tools and numba.
"""

from bucketwheel.core.bounds.earliest import Earliest
from bucketwheel.toolkit.proving.capacity import Pool
from bucketwheel.toolkit.proving.clock import Clock, whole_rate
from bucketwheel.toolkit.proving.horizon import given_times, horizon_of, longest_journey
from bucketwheel.toolkit.proving.pools import Call, Load, Pools
from bucketwheel.toolkit.proving.prices.tariff import Tariff
from bucketwheel.toolkit.proving.session import Session

__all__ = [
    "Call",
    "Clock",
    "Earliest",
    "Load",
    "Pool",
    "Pools",
    "Session",
    "Tariff",
    "given_times",
    "horizon_of",
    "longest_journey",
    "whole_rate",
]
