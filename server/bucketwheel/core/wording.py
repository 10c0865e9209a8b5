"""How ids and figures appear in sentences for a planner."""

from collections.abc import Sequence

_LONGEST_NAME = 40


def quoted(name: str) -> str:
    """A user's text, short and with its control characters escaped."""
    return repr(name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "...")


def figure(value: float) -> str:
    """Fine enough that two figures more than the checker's tolerance apart read differently."""
    return f"{round(value, 6) + 0.0:.15g}" if abs(value) >= 1e-4 else f"{value + 0.0:.3g}"


def listed(phrases: Sequence[str], most: int = 6) -> str:
    """'A', 'A and B', 'A, B and C', or the first few and a count."""
    if len(phrases) > most:
        phrases = [*phrases[: most - 1], f"{len(phrases) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(phrases[:-1]), phrases[-1])))
