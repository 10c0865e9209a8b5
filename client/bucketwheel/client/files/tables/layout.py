"""The sheets and columns of an instance, with the headings that people give them."""

from dataclasses import dataclass

from bucketwheel.client.files.tables.units import Kind


@dataclass(frozen=True, eq=False)
class Column:
    """A column, or a row of the settings. `field` is the message's field, where there is one."""

    field: str
    title: str
    kind: Kind
    help: str
    synonyms: str = ""
    loose_synonyms: str = ""  # These count only if no column has a surer heading.
    shared: bool = False  # One merged cell may serve several rows.


@dataclass(frozen=True, eq=False)
class Layout:
    """A sheet. Its header is the row with the `key` column and most of the others."""

    title: str
    synonyms: str
    key: str
    columns: tuple[Column, ...]


ETA = Column(
    "eta", "ETA", Kind.MOMENT, "When the vessel arrives. Empty: at minute 0.",
    "arrival, arrives, arrival time, arrival date, eta date, eta time, vessel eta, vessel arrival, "
    "ship eta, ship arrival, estimated arrival, expected arrival, arrival date time", shared=True,
)  # fmt: skip
MAX_PAUSE = Column(
    "max_pause", "Max pause", Kind.DURATION,
    "The longest pause between two of the vessel's stockpiles. Empty: no limit.",
    "maximum pause, longest pause", shared=True,
)  # fmt: skip
VESSEL_NAMES = "ship, vessel id, vessel name, ship id, ship name"
RECLAIMER_NAMES = "machine, reclaimer id, reclaimer name, machine id"

STOCKPILES = Layout("Stockpiles", "stockpile, piles, stock piles, stockpile list", "id", (
    Column("id", "Stockpile", Kind.NAME, "Its name. Required and unique.",
           "stockpile id, stockpile name, stockpile no, stockpile number, pile, pile id, pile no",
           "name, label, stockpiles"),
    Column("pad", "Pad", Kind.NAME, "Its pad. Empty: the solver chooses.",
           "pad id, pad name, pad no", shared=True),
    Column("start", "Start", Kind.LENGTH, "Its left end. Empty: the solver places it.",
           "from, start position, start pos, from position, begin, left end, chainage from, "
           "from chainage, start chainage", "position, left, offset, chainage"),
    Column("length", "Length", Kind.LENGTH, "Its length along the pad. Required.",
           "len, stockpile length, pile length"),
    Column("end", "To", Kind.LENGTH, "Its right end, in place of its length.",
           "end position, end pos, to position, right end, chainage to, to chainage, end chainage",
           "right, finish, stop"),
    Column("tonnes", "Tonnes", Kind.MASS, "Its mass, for use with the reclaim rate.",
           "tonnage, metric tons, stockpile tonnes", "tons, mass, weight, quantity, qty, t"),
    Column("reclaim_time", "Reclaim time", Kind.DURATION,
           "How long its pass takes. Empty: from its tonnes, or else its length.",
           "reclaim duration, reclaiming time", "duration"),
    Column("ready_time", "Ready time", Kind.MOMENT, "Its earliest start. Empty: minute 0.",
           "ready, ready at, ready from, ready date, available from, release time, earliest start",
           shared=True),
    Column("reclaimer", "Reclaimer", Kind.NAME,
           "The only machine that may take it. Empty: any on its rail.",
           f"{RECLAIMER_NAMES}, pin, pinned to, pinned reclaimer", shared=True),
    Column("vessel", "Vessel", Kind.NAME, "The vessel that it is loaded into, if any.",
           VESSEL_NAMES, shared=True),
    Column("loading_order", "Loading order", Kind.COUNT,
           "Its turn among its vessel's stockpiles. Empty for all of them: as the rows stand.",
           "load order, loading sequence, load sequence"),
    ETA,
    MAX_PAUSE,
))  # fmt: skip

VESSELS = Layout("Vessels", "vessel, ships, vessel list", "id", (
    Column("id", "Vessel", Kind.NAME, "Its name, as on the Stockpiles sheet.", VESSEL_NAMES,
           "name"),
    ETA,
    MAX_PAUSE,
    Column("stockpiles", "Stockpiles", Kind.NAMES, "Its stockpiles, in loading order.",
           "stockpile, stockpile ids, piles", "loading order"),
))  # fmt: skip

RECLAIMERS = Layout("Reclaimers", "reclaimer, machines", "id", (
    Column("rail", "Rail", Kind.NAME,
           "Rows with the same label share a rail: one or two machines, left to right.",
           "rail id, rail no, track", shared=True),
    Column("pads", "Pads", Kind.NAMES, "The one or two pads beside the rail, like: A, B", "pad",
           shared=True),
    Column("id", "Reclaimer", Kind.NAME, "Its name.", RECLAIMER_NAMES, "name"),
    Column("home", "Home", Kind.LENGTH,
           "Where it ends. Empty: 0 for a rail's first machine, the pad length for its second.",
           "home position"),
    Column("position", "Position", Kind.LENGTH, "Where it stands at minute 0. Empty: at home.",
           "start position, current position, initial position"),
))  # fmt: skip

DOWNTIMES = Layout("Downtimes", "downtime, outages", "reclaimer", (
    Column("reclaimer", "Reclaimer", Kind.NAME, "The machine that stands still.", RECLAIMER_NAMES,
           "id", shared=True),
    Column("start_time", "Start", Kind.MOMENT, "When it stops work.", "from, begin"),
    Column("end_time", "End", Kind.MOMENT, "When it can work again.", "to, until, finish"),
    Column("position", "Position", Kind.LENGTH,
           "Where it stands, in the other machine's way. Empty: at home.", "parked at"),
))  # fmt: skip

SETTINGS = Layout("Settings", "setting, parameters", "", (
    Column("name", "Name", Kind.NAME, "A label for the plan."),
    Column("pad_length", "Pad length", Kind.LENGTH, "Every pad spans 0 to this. Required."),
    Column("travel_speed", "Travel speed", Kind.SPEED, "A machine's top speed. Required."),
    Column("reclaim_speed", "Reclaim speed", Kind.SPEED,
           "Speed along a stockpile with no tonnes or time of its own. Default: 1."),
    Column("reclaim_rate_tph", "Reclaim rate", Kind.RATE,
           "Tonnes an hour, for stockpiles that give tonnes."),
    Column("safety_gap", "Safety gap", Kind.LENGTH,
           "Least distance between the two machines of a rail. Default: 0."),
    Column("rail_overrun", "Rail overrun", Kind.LENGTH,
           "How far a rail runs past each end of its pads. Default: 0."),
    Column("position_step", "Position step", Kind.LENGTH,
           "Positions that the solver decides are multiples of this."),
    Column("berths", "Berths", Kind.COUNT, "How many vessels may load at once. Default: any."),
    Column("objective", "Objective", Kind.NAME,
           "What to minimise: makespan (the default) or vessel-delay."),
    Column("plan_start", "Plan start", Kind.DATE,
           "The date and time of minute 0. Required if any time is given as a date."),
    Column("fixed_order", "Fixed order", Kind.YES_NO,
           "Reclaim the stockpiles one at a time, as listed. Default: no."),
    Column("open_end", "Open end", Kind.YES_NO, "Machines need not return home. Default: no."),
    Column("preemptive", "Preemptive", Kind.YES_NO,
           "A stockpile may be reclaimed in pieces. Default: no."),
))  # fmt: skip

SHEETS = (SETTINGS, STOCKPILES, VESSELS, RECLAIMERS, DOWNTIMES)
GUIDE = "Guide"
REQUIRED_SETTINGS = ("pad_length", "travel_speed")
