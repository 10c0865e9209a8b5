"""How ids and figures appear in sentences for a planner."""

_LONGEST_NAME = 40


def quoted(name: str) -> str:
    """A user's text, short and with its control characters escaped."""
    return repr(name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "...")


def figure(value: float) -> str:
    """Fine enough that two figures more than the checker's tolerance apart read differently."""
    return f"{round(value, 6) + 0.0:.15g}" if abs(value) >= 1e-4 else f"{value + 0.0:.3g}"
