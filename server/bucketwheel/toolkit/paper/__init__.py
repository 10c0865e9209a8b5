"""Closed forms for the plain model of Angelelli et al., which its solvers have in common."""

from bucketwheel.core.bounds.subset_sums import nearest_sums
from bucketwheel.toolkit.paper.cells import cells_of, fits, off_the_step, pack, spare_of
from bucketwheel.toolkit.paper.chains import CHOICES, EARLIER_IS_BETTER, chain_schedule, may_take
from bucketwheel.toolkit.paper.splits import Routing, Row, Splits
from bucketwheel.toolkit.paper.tours import HARMLESS_ALONE, Step, drive, out_and_back, rows_of

__all__ = [
    "CHOICES",
    "EARLIER_IS_BETTER",
    "HARMLESS_ALONE",
    "Routing",
    "Row",
    "Splits",
    "Step",
    "cells_of",
    "chain_schedule",
    "drive",
    "fits",
    "may_take",
    "nearest_sums",
    "off_the_step",
    "out_and_back",
    "pack",
    "rows_of",
    "spare_of",
]
