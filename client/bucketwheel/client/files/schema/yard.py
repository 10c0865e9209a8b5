"""The sheets and columns of an instance, with the headings that people give them.

A column for a field of a message, or a sheet for a list of messages, is added here alone.
"""

from dataclasses import replace

from bucketwheel.client.files.schema.columns import Column, Layout
from bucketwheel.client.files.schema.units import Kind

DAY = 24 * 60
RATES = (100, 50_000)
PADS = "Pads"  # They have no sheet, but stand beside the reclaimers.

# These may also stand in a table of stockpiles, on any row of the vessel.
VESSEL_COLUMNS = (
    Column("eta", "ETA", Kind.MOMENT, "When the vessel arrives. Empty: at minute 0.",
           "arrival, arrives, vessel eta, vessel arrival, ship eta, ship arrival, "
           "estimated arrival, expected arrival", shared=True,
           blank="the vessel arrives at minute 0", expected=True,
           clustered=True, zero=True),
    Column("max_pause", "Max pause", Kind.DURATION,
           "The longest pause between two of the vessel's stockpiles. Empty: no limit.",
           "maximum pause, longest pause", shared=True, blank="its pauses have no limit",
           usual=(1, 30 * DAY)),
    Column("deadline", "Deadline", Kind.MOMENT, "When its loading must be over. Empty: no limit.",
           "vessel deadline, loaded by, finish by", shared=True, extra=True,
           blank="it has no deadline", clustered=True, ends=True),
    Column("delay_weight", "Delay weight", Kind.NUMBER,
           "Its share in the mean delay, such as its demurrage rate. Empty: 1.",
           "weighting", "weight, vessel weight", shared=True, extra=True, stored_as="weight",
           blank="its weight is 1", expected=True),
    Column("load_as_ready", "Load as ready", Kind.YES_NO,
           "Loading may begin before all its stockpiles are ready. Empty: no.",
           shared=True, extra=True),
    Column("berthed", "Berthed", Kind.YES_NO, "It holds a berth from minute 0. Empty: no.",
           "at berth", shared=True, extra=True),
    Column("resume_by", "Resume by", Kind.MOMENT,
           "Its first pass starts by then, as when a pause is running. Empty: no limit.",
           ends=True, shared=True, extra=True),
    Column("loaded_time", "Loaded time", Kind.DURATION,
           "The loading that it had before minute 0, which is no delay. Empty: none.",
           "time loaded", shared=True, extra=True),
)  # fmt: skip
VESSEL_NAMES = "ship, vessel id, vessel name, ship id, ship name"
RECLAIMER_NAMES = "machine, reclaimer id, reclaimer name, machine id"

STOCKPILES = Layout("Stockpiles", "stockpile, piles, stock piles, stockpile list", "id", (
    Column("id", "Stockpile", Kind.NAME, "Its name. Required and unique.",
           "stockpile id, stockpile name, stockpile no, stockpile number, pile, pile id, pile no",
           "name, label, stockpiles", missing="the stockpile has no id", zero=True),
    Column("pad", "Pad", Kind.NAME, "Its pad. Empty: the solver chooses.",
           "pad id, pad name, pad no", shared=True, refers_to=PADS,
           blank="the solver chooses the pad"),
    Column("start", "Start", Kind.LENGTH, "Its left end. Empty: the solver places it.",
           "from, start position, start pos, from position, begin, left end, chainage from, "
           "from chainage, start chainage", "position, left, offset, chainage",
           blank="the solver chooses the position"),
    Column("length", "Length", Kind.LENGTH, "Its length along the pad. Required.",
           "len, stockpile length, pile length", usual=(1, 3000), zero=True,
           missing="stockpile {} needs a Length, or a Start and a To"),
    Column("end", "To", Kind.LENGTH, "Its right end, in place of its length.",
           "end position, end pos, to position, right end, chainage to, to chainage, end chainage",
           "right, finish, stop", written=False),
    Column("tonnes", "Tonnes", Kind.MASS, "Its mass, for use with the reclaim rate.",
           "tonnage, metric tons, stockpile tonnes", "tons, mass, weight, quantity, qty, t",
           usual=(500, 2_000_000)),
    Column("reclaim_time", "Reclaim time", Kind.DURATION,
           "How long its pass takes. Empty: from its tonnes, or else its length.",
           "reclaim duration, reclaiming time", "duration", usual=(1, 14 * DAY)),
    Column("ready_time", "Ready time", Kind.MOMENT, "Its earliest start. Empty: minute 0.",
           "ready, ready at, ready from, available from, release time, earliest start",
           shared=True, blank="it is ready at minute 0", clustered=True),
    Column("reclaimer", "Reclaimer", Kind.NAME,
           "The only machine that may take it. Empty: any on its rail.",
           f"{RECLAIMER_NAMES}, pin, pinned to, pinned reclaimer", shared=True,
           refers_to="Reclaimers", blank="any machine on its rail may take it"),
    Column("vessel", "Vessel", Kind.NAME, "The vessel that it is loaded into, if any.",
           VESSEL_NAMES, shared=True, refers_to="Vessels"),
    Column("loading_order", "Loading order", Kind.COUNT,
           "Its turn among its vessel's stockpiles. Empty for all of them: as the rows stand.",
           "load order, loading sequence, load sequence"),
    Column("stack_time", "Stack time", Kind.DURATION,
           "How long it takes to build. Empty: it is already there.",
           "stacking time, stack duration, stacking duration, build time", extra=True,
           blank="it is on the pad from the outset", usual=(15, 90 * DAY)),
    Column("earliest_stack", "Earliest stack", Kind.MOMENT,
           "The earliest start of stacking that the solver may choose. Empty: minute 0.",
           "earliest stacking, earliest stack start, stack earliest, stacking earliest",
           shared=True, extra=True, clustered=True),
    Column("stack_start", "Stack start", Kind.MOMENT,
           "A fixed start of stacking, which may be past. Empty: the solver decides.",
           "stacking start, stacking starts, stacking started, build start", extra=True),
    Column("fixed_pass.start_time", "Fixed pass start", Kind.MOMENT,
           "When its pass begins, if that is under way or frozen. Needs Start and Reclaimer.",
           "fixed pass", extra=True),
    Column("fixed_pass.leftward", "Fixed pass direction", Kind.DIRECTION,
           "Which way that pass runs: right (to higher positions) or left. Empty: right.",
           extra=True),
    Column("footprint.start", "Footprint start", Kind.LENGTH,
           "The left end of the ground that it holds, if that is more than it covers.",
           "footprint from", extra=True),
    Column("footprint.length", "Footprint length", Kind.LENGTH, "The length of that ground.",
           extra=True),
    Column("keeps_spacing", "Keeps spacing", Kind.YES_NO,
           "An earlier plan placed it, so the stockpile spacing still holds. Empty: no.",
           extra=True),
    # Weight is tonnes here.
    *(replace(each, loose_synonyms="", blank="", written=False) for each in VESSEL_COLUMNS),
), path="stockpiles")  # fmt: skip

VESSELS = Layout("Vessels", "vessel, ships, vessel list", "id", (
    Column("id", "Vessel", Kind.NAME, "Its name, as on the Stockpiles sheet.", VESSEL_NAMES,
           "name", zero=True),
    *VESSEL_COLUMNS,
    Column("stockpiles", "Stockpiles", Kind.NAMES, "Its stockpiles, in loading order.",
           "stockpile, stockpile ids, piles", "loading order", written=False),
), path="vessels")  # fmt: skip

RECLAIMERS = Layout("Reclaimers", "reclaimer, machines", "id", (
    Column("rail", "Rail", Kind.NAME,
           "Rows with the same label share a rail: one or two machines, left to right.",
           "rail id, rail no, track", shared=True),
    Column("pads", "Pads", Kind.NAMES, "The one or two pads beside the rail, like: A, B", "pad",
           shared=True),
    Column("id", "Reclaimer", Kind.NAME, "Its name.", RECLAIMER_NAMES, "name", zero=True),
    Column("home", "Home", Kind.LENGTH,
           "Where it ends. Empty: 0 for a rail's first machine, the pad length for its second.",
           "home position", blank="its home is its end of the rail"),
    Column("position", "Position", Kind.LENGTH, "Where it stands at minute 0. Empty: at home.",
           "start position, current position, initial position", blank="it starts from home"),
    Column("reclaim_rate_tph", "Reclaim rate", Kind.RATE,
           "Its own tonnes an hour. Empty: the rate on the Settings sheet.", "own rate", "rate",
           extra=True, blank="it works at the rate of the settings", usual=RATES),
), path="rails.reclaimers")  # fmt: skip

DOWNTIMES = Layout("Downtimes", "downtime, outages", "reclaimer", (
    Column("reclaimer", "Reclaimer", Kind.NAME, "The machine that stands still.", RECLAIMER_NAMES,
           "id", shared=True, refers_to="Reclaimers", missing="the downtime names no reclaimer"),
    Column("start_time", "Start", Kind.MOMENT, "When it stops work.", "from, begin",
           blank="it begins at minute 0", zero=True),
    Column("end_time", "End", Kind.MOMENT, "When it can work again.", "to, until, finish",
           missing="the downtime has no end", ends=True, zero=True),
    Column("position", "Position", Kind.LENGTH,
           "Where it stands, in the other machine's way. Empty: at home.", "parked at",
           blank="the machine stands at home"),
), path="rails.reclaimers.downtimes", owner="reclaimer")  # fmt: skip

STREAMS = Layout("Streams", "stream, stacker streams, stacking streams", "id", (
    Column("id", "Stream", Kind.NAME, "A conveyor with its stackers. Required and unique.",
           "stacker stream, stream id, stream name", "name, stacker",
           missing="the stream has no name", zero=True),
    Column("pads", "Pads", Kind.NAMES, "The pads that it feeds, like: A, B", "pad"),
    Column("rate_tph", "Rate", Kind.RATE, "Tonnes an hour, for all its pads together. Required.",
           "stack rate, stacking rate, capacity", missing="stream {} needs a Rate", usual=RATES,
           zero=True),
), path="stacker_streams", known_by=("pads", "rate_tph"))  # fmt: skip

CLOSURES = Layout("Closures", "closure, pad closures", "pad", (
    Column("pad", "Pad", Kind.NAME, "The pad with ground that is out of use. Required.",
           "pad id, pad name, pad no", shared=True, refers_to=PADS,
           missing="the closure names no pad", zero=True),
    Column("start", "From", Kind.LENGTH, "The left end of that ground. Empty: 0.",
           "start position, from position, left end", blank="it begins at 0 m", zero=True),
    Column("length", "Length", Kind.LENGTH, "Its length along the pad. Required.", "len",
           missing="the closure needs a Length, or a From and a To", zero=True),
    Column("end", "To", Kind.LENGTH, "Its right end, in place of its length.",
           "end position, to position, right end", written=False),
    Column("start_time", "Closed from", Kind.MOMENT, "When it closes. Empty: at minute 0.",
           "closes, start date, since, from date, from time", shared=True,
           blank="it begins at minute 0", zero=True),
    Column("end_time", "Closed until", Kind.MOMENT, "When it opens again. Empty: never.",
           "closed to, until, reopens, end date, to date, to time", shared=True,
           blank="it never ends", ends=True),
), path="closures", known_by=("pad", "length"))  # fmt: skip

SETTINGS = Layout("Settings", "setting, parameters", "", (
    Column("name", "Name", Kind.NAME, "A label for the plan."),
    Column("pad_length", "Pad length", Kind.LENGTH, "Every pad spans 0 to this. Required.",
           usual=(10, 20_000), zero=True),
    Column("travel_speed", "Travel speed", Kind.SPEED, "A machine's top speed. Required.",
           usual=(1, 500), zero=True),
    Column("reclaim_speed", "Reclaim speed", Kind.SPEED,
           "Speed along a stockpile with no tonnes or time of its own. Default: 1.",
           usual=(0.005, 100)),
    Column("reclaim_rate_tph", "Reclaim rate", Kind.RATE,
           "Tonnes an hour, for stockpiles that give tonnes.", usual=RATES),
    Column("safety_gap", "Safety gap", Kind.LENGTH,
           "Least distance between the two machines of a rail. Default: 0.", usual=(0.5, 500)),
    Column("rail_overrun", "Rail overrun", Kind.LENGTH,
           "How far a rail runs past each end of its pads. Default: 0."),
    Column("position_step", "Position step", Kind.LENGTH,
           "Positions that the solver decides are multiples of this."),
    Column("berths", "Berths", Kind.COUNT, "How many vessels may load at once. Default: any."),
    Column("objective", "Objective", Kind.NAME,
           "What to minimise: makespan (the default) or vessel-delay."),
    Column("plan_start", "Plan start", Kind.DATE,
           "The date and time of minute 0. Required if any time is given as a date."),
    Column("time_zone", "Time zone", Kind.NAME,
           "The zone of the clock times here and in plans, like Australia/Sydney. Default: UTC."),
    Column("fixed_order", "Fixed order", Kind.YES_NO,
           "Reclaim the stockpiles one at a time, as listed. Default: no."),
    Column("open_end", "Open end", Kind.YES_NO, "Machines need not return home. Default: no."),
    Column("preemptive", "Preemptive", Kind.YES_NO,
           "A stockpile may be reclaimed in pieces. Default: no."),
    Column("stack_step", "Stack step", Kind.DURATION,
           "Stacking starts only at these intervals, such as a shift. Default: at any time.",
           "stacking step", extra=True, usual=(5, 31 * DAY)),
    Column("stack_origin", "Stack origin", Kind.MOMENT,
           "A time from which the stack step counts. Default: minute 0.", "stacking origin",
           extra=True),
    Column("inbound_rate_tph", "Inbound rate", Kind.RATE,
           "Tonnes an hour that can be stacked in all. Default: no limit.", extra=True,
           usual=(100, 200_000)),
    Column("stockpile_spacing", "Stockpile spacing", Kind.LENGTH,
           "Least distance between stockpiles, unless both positions are given. Default: 0.",
           extra=True, usual=(0.5, 500)),
    Column("berth_turnaround", "Berth turnaround", Kind.DURATION,
           "How long a berth stays taken after a vessel's last pass. Default: 0.", extra=True,
           usual=(5, 7 * DAY)),
    Column("berths_free_at", "Berth free at", Kind.MOMENT,
           "When a berth that is still turning round is free. Give it once for each such berth.",
           extra=True),
    Column("ignore_travel", "Ignore travel", Kind.YES_NO,
           "Machines change place in no time and never block each other. Default: no.",
           extra=True),
))  # fmt: skip

# A row of these is one message, so they need no code of their own. They are read in this order.
PLAIN_SHEETS = (DOWNTIMES, STREAMS, CLOSURES)
SHEETS = (SETTINGS, STOCKPILES, VESSELS, RECLAIMERS, *PLAIN_SHEETS)
STORED_AS = {c.field: c.stored_as for sheet in SHEETS for c in sheet.columns if c.stored_as}
GUIDE = "Guide"
REQUIRED_SETTINGS = ("pad_length", "travel_speed")
REPEATED_SETTING = "berths_free_at"
