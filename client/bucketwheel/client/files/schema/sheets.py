"""Every sheet of an instance's workbook, in the order in which they are written."""

from bucketwheel.client.files.schema import port, yard

# A row of these is one message, so they need no code of their own. They are read in this order.
PLAIN_SHEETS = (yard.DOWNTIMES, yard.STREAMS, yard.CLOSURES, port.BERTH_OUTAGES)
SHEETS = (
    *(yard.SETTINGS, yard.STOCKPILES, yard.VESSELS, port.PARCELS, port.TRAINS, yard.RECLAIMERS),
    *(yard.DOWNTIMES, yard.STREAMS, yard.CLOSURES),
    *(port.BERTHS, port.BERTH_OUTAGES, port.TIDES, port.HIGH_WATER),
)
STORED_AS = {c.field: c.stored_as for sheet in SHEETS for c in sheet.columns if c.stored_as}
GUIDE = "Guide"
