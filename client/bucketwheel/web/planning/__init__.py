"""What a planner does to a plan: edits, pins, searches, news and what-ifs."""
