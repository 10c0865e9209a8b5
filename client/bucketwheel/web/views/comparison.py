"""Two plans side by side."""

from collections.abc import Sequence

from bucketwheel.client import InvalidInputError, Plan, compare_plans
from bucketwheel.client.charts.wording import printable
from bucketwheel.client.report import side_by_side
from bucketwheel.web.planning.desk import Desk
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.views.costs import change_list
from bucketwheel.web.views.listing import Json


def judged_pair(desk: Desk, names: Sequence[str]) -> dict[str, Judged]:
    if len(set(names)) != 2:
        raise InvalidInputError("choose two different plans")
    return {name: desk.judged(name) for name in names}


def plans_of(pair: dict[str, Judged]) -> list[Plan]:
    """They go by their stems, unless that would not tell them apart."""
    stems = [name.removesuffix(".json") for name in pair]
    names = stems if len(set(stems)) == len(pair) else list(pair)
    return [
        Plan(name, x.instance, x.response) for name, x in zip(names, pair.values(), strict=True)
    ]


def comparison_view(desk: Desk, names: Sequence[str]) -> Json:
    pair = judged_pair(desk, names)
    comparison = compare_plans(plans_of(pair))
    figures, verdicts = side_by_side.figure_rows(comparison), [comparison.verdicts[0].sentence]
    for number, judged in enumerate(pair.values()):
        if judged.has_clashes:
            figures["Status"][number] = "has clashes"
            verdicts = [
                f"{comparison.plans[number].name} has clashes, so the two cannot be ranked."
            ]
        if "Lower bound" in figures and not judged.response.HasField("lower_bound"):
            figures["Lower bound"][number] = "not known"
    changes = next(iter(comparison.changes.values()), None)
    return {
        "names": [plan.name for plan in comparison.plans],
        "verdicts": [printable(line) for line in (*verdicts, *side_by_side.reasons(comparison))],
        "hasClashes": any(judged.has_clashes for judged in pair.values()),
        "figures": list(figures.items()),
        "vessels": [
            {"name": printable(name), "delays": [stay and stay.delay for stay in stays]}
            for name, stays in comparison.stays.items()
        ],
        **({"brief": "", "changes": []} if changes is None else change_list(changes)),
    }
