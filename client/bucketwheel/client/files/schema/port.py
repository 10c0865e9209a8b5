"""The sheets of what comes to the yard and leaves it: trains, parcels, berths and tides."""

from bucketwheel.client.files.schema.columns import Column, Layout
from bucketwheel.client.files.schema.facts import DELIVERY_FACTS, RECLAIMING_FACTS
from bucketwheel.client.files.schema.units import Kind
from bucketwheel.client.files.schema.yard import (
    FIXED_PASS_COLUMNS,
    RECLAIMER_NAMES,
    VESSEL_COLUMNS_OF_CARGO,
    VESSEL_NAMES,
)

PILE_NAMES = "stockpile id, stockpile name, stockpile no, pile, pile id, pile no"
BERTH_NAMES = "berth id, berth name, berth no, berth number"
TRAIN_NAMES = "train id, train no, train number, delivery, delivery id"
PARCEL_NAMES = "parcel id, parcel no"
TONNES = "tonnage, net tonnes, metric tons", "tons, mass, weight, net weight, quantity, qty, t"
HIGH_WATER_NAMES = "hw, high tide, time of high water, time of hw"

TRAINS = Layout("Trains", "train, deliveries, train list, train plan, railings", "stockpile", (
    Column("id", "Train", Kind.NAME, "Its name, unique. Empty: its stockpile's, with its turn.",
           TRAIN_NAMES, "name, service, consist, rake", zero=True),
    Column("stockpile", "Stockpile", Kind.NAME,
           "Where it is stacked. Required. A stockpile takes its trains as the rows stand.",
           f"{PILE_NAMES}, to stockpile", "destination", shared=True, refers_to="Stockpiles",
           missing="the train names no stockpile"),
    Column("tonnes", "Tonnes", Kind.MASS, "Its load. Required.", f"{TONNES[0]}, payload",
           f"{TONNES[1]}, load", missing="the train needs its Tonnes", usual=(200, 100_000),
           zero=True),
    Column("ready_time", "Ready time", Kind.MOMENT,
           "When it arrives, and stacking may start. Empty: at minute 0.",
           "ready, ready at, eta, arrival, arrives, train eta, train arrival, expected arrival",
           "due, time", blank="the train is there at minute 0", expected=True, clustered=True,
           zero=True),
    Column("deadline", "Deadline", Kind.MOMENT, "When it must be stacked. Empty: no limit.",
           "unload by, unloaded by, finish by, depart by", blank="it has no deadline",
           clustered=True, ends=True),
    Column("loading_order", "Order", Kind.COUNT,
           "Its turn among its stockpile's trains, in place of the order of the rows.",
           "stacking order, sequence", written=False),
    Column("reclaimer", "Machine", Kind.NAME,
           "The only machine that may stack it. Empty: any that stacks beside its pad.",
           f"{RECLAIMER_NAMES}, stacker", shared=True, refers_to="Reclaimers", extra=True),
    *FIXED_PASS_COLUMNS,
    *DELIVERY_FACTS,
), path="stockpiles.deliveries", owner="stockpile", known_by=("stockpile",))  # fmt: skip

PARCELS = Layout("Parcels", "parcel, parcel list", "vessel", (
    Column("id", "Parcel", Kind.NAME, "Its name, unique. Empty: its vessel's, with its turn.",
           PARCEL_NAMES, zero=True),
    Column("vessel", "Vessel", Kind.NAME, "The vessel that it is loaded into. Required.",
           VESSEL_NAMES, shared=True, refers_to="Vessels", missing="the parcel names no vessel"),
    Column("stockpile", "Stockpile", Kind.NAME, "Where it comes from. Required.",
           f"{PILE_NAMES}, from stockpile", "source", shared=True, refers_to="Stockpiles",
           missing="the parcel names no stockpile", zero=True),
    Column("tonnes", "Tonnes", Kind.MASS,
           "What it draws on a dedicated stockpile. Empty: it is the whole of any other.",
           *TONNES, usual=(200, 500_000)),
    Column("loading_order", "Loading order", Kind.COUNT,
           "Its turn among its vessel's parcels. Empty for all of them: as the rows stand.",
           "load order, loading sequence, load sequence", "order, sequence"),
    Column("reclaimer", "Reclaimer", Kind.NAME,
           "The only machine that may take it. Empty: as its stockpile says.", RECLAIMER_NAMES,
           shared=True, refers_to="Reclaimers", extra=True),
    *FIXED_PASS_COLUMNS,
    *RECLAIMING_FACTS,
    *VESSEL_COLUMNS_OF_CARGO,
), path="vessels.parcels", owner="vessel", known_by=("stockpile",))  # fmt: skip

# A bare From and To here are likelier a vessel's stay than an outage.
BERTHS = Layout("Berths", "berth, quay, berth list", "id", (
    Column("id", "Berth", Kind.NAME, "Its name. It takes a row for each of its outages.",
           BERTH_NAMES, "name", shared=True, zero=True),
    Column("free_at", "Free at", Kind.MOMENT,
           "Until when a vessel that is not listed takes it, turnaround included. Empty: minute 0.",
           "free from, available from, taken until, occupied until", shared=True, extra=True),
    Column("outage_start", "Outage from", Kind.MOMENT,
           "From when no vessel may lie there. Empty: minute 0.",
           "closed from, out from, maintenance from, maintenance start", stored_as="start_time",
           needs="outage_end", blank="it begins at minute 0", expected=True, zero=True),
    Column("outage_end", "Outage until", Kind.MOMENT, "When that outage ends.",
           "outage to, closed until, closed to, out until, reopens, maintenance until, "
           "maintenance to, maintenance end", stored_as="end_time", ends=True, zero=True),
), path="quay", windows="outages", known_by=("id",))  # fmt: skip

BERTH_OUTAGES = Layout("Berth outages", "outages, berth closures, berth downtimes", "berth", (
    Column("berth", "Berth", Kind.NAME, "In place of outages on the Berths sheet: the berth.",
           BERTH_NAMES, shared=True, refers_to="Berths", missing="the outage names no berth"),
    Column("start_time", "Start", Kind.MOMENT, "From when no vessel may lie there.",
           "from, begin, outage from, outage start, closed from", blank="it begins at minute 0"),
    Column("end_time", "End", Kind.MOMENT, "When one may again.",
           "to, until, finish, outage until, outage to, outage end, closed until",
           missing="the outage has no end", ends=True),
), path="quay.outages", owner="berth", known_by=("berth",), beside="Berths")  # fmt: skip

_LEVEL = Column("type", "Type", Kind.NAME, "High or Low, if the table lists both. Low is left out.",
                "high low, hw lw, high or low, event", written=False)  # fmt: skip
TIDES = Layout("Tides", "tide, tide windows, sailing windows, tide table", "", (
    Column("id", "Tide", Kind.NAME,
           "Its name, with a row for each window in which vessels may sail. Empty: as above.",
           "tide id, tide name, tide class", "name, class, vessel class", shared=True, zero=True),
    Column("start_time", "Opens", Kind.MOMENT, "The first moment of that window.",
           "start, from, open, window start, window from, window opens, earliest sailing",
           zero=True),
    Column("end_time", "Closes", Kind.MOMENT, "Its last moment.",
           "end, to, until, close, window end, window to, window closes, latest sailing",
           ends=True, zero=True),
    Column("high_water", "High water", Kind.MOMENT,
           "In place of those two. Empty for all of a tide: those of the High water sheet.",
           HIGH_WATER_NAMES, "time", needs_hour=True, written=False),
    Column("before", "Before", Kind.DURATION,
           "How long before high water it opens. Empty: as above, for the same tide.",
           "before hw, before high water, opens before, time before", shared=True, written=False),
    Column("after", "After", Kind.DURATION, "How long after high water it closes. Likewise.",
           "after hw, after high water, closes after, time after", shared=True, written=False),
    _LEVEL,
), path="tides", windows="windows",
   known_by=("start_time", "end_time", "before", "after"))  # fmt: skip

HIGH_WATER = Layout("High water", "high waters, high tides, tide table, tide times", "high_water", (
    Column("high_water", "High water", Kind.MOMENT,
           "The published times, for tides that give only Before and After.", HIGH_WATER_NAMES,
           "time, date time, date and time", missing="the row has no time", needs_hour=True),
    _LEVEL,
), known_by=("high_water",), beside="Tides")  # fmt: skip
