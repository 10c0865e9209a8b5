"""What the sheets and columns are. Reading, writing and the Guide sheet all follow from this."""
