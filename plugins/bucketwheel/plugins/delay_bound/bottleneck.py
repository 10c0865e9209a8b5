"""The resource that by itself is proven to cause most of the waiting that the prices show."""

from collections import defaultdict

from bucketwheel.toolkit.proving import Tariff

_SUSPECTS = 3
_LEAST_QUEUEING = 0.2
"""Of the bound. The rest is what the vessels would wait even with the terminal to themselves."""
_LEAST_SHARE = 0.5
_NEARLY_ALL = 0.9


def bottleneck(tariff: Tariff, steps: int) -> str:
    """Empty if none stands out. The dearest resources are each priced alone, in so many steps."""
    floor = sum(map(tariff.pools.floor, tariff.calls))
    if (queueing := tariff.bound - floor) <= _LEAST_QUEUEING * tariff.bound + 1e-6:
        return ""
    rents, by_resource = tariff.rents(), defaultdict[str, float](float)
    for pool, rent in rents.items():
        by_resource[pool.resource] += rent
    alone = {
        name: tariff.bound_by([pool for pool in rents if pool.resource == name], steps) - floor
        for name in sorted(by_resource, key=by_resource.__getitem__)[-_SUSPECTS:]
        if by_resource[name]
        > _LEAST_SHARE * queueing  # no resource adds more to the bound than its rent
    }
    resource = max(alone, key=alone.__getitem__, default="")
    if not resource or alone[resource] < _LEAST_SHARE * queueing:
        return ""
    pools = [pool for pool in rents if pool.resource == resource]
    part = max(pools, key=rents.__getitem__).part
    rent = sum(rents[pool] for pool in pools if pool.part == part)
    return part if part and rent >= _NEARLY_ALL * by_resource[resource] else resource
