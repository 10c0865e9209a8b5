"""Plans that come as work lists: a change by hand, or the plan that a new one replaces."""
