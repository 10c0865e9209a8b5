"""A Lagrangian bound on vessel delay: a price on each minute of each pooled capacity.

A vessel's cost is its weighted delay plus its bill. No schedule uses more than the capacities, so
the sum of the delays is at least the sum of the costs less the rent of all capacity, and each
vessel's least cost can be found as if it were alone. That holds for any prices that are not
negative; subgradient steps look for good ones.

Time is cut into slots, and every time and duration is rounded down, as on a `Clock`.

Only `demands` knows the terminal's rules. To price something new, make it a `Pool`, and say there
which steps use it or hold it.
"""
