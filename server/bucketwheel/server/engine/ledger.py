"""What is known about an instance: the best checked schedule, and each claimant's proofs."""

import math
import time
from collections import Counter

from bucketwheel.core import Bound, Infeasible, Instance, Schedule
from bucketwheel.core.bounds import find_obstacle, quick_bound, work_bound
from bucketwheel.core.checker import Violation, check
from bucketwheel.server.changes import Changes
from bucketwheel.server.engine.answer import Answer, Incumbent, Request, tolerance
from bucketwheel.server.engine.remarks import bottleneck_of
from bucketwheel.server.telemetry import Telemetry

_OWN_CLAIMANT = "the server"
_ROUNDING = 1e-12
_NOISE = 1e-10
"""Minutes that sums of times leave where there are none."""
_GAIN = 0.004


class Ledger:
    """A claimant that a checked schedule contradicts loses all its claims; the others' stand."""

    def __init__(self, request: Request, telemetry: Telemetry) -> None:
        self._instance: Instance = request.instance
        self._request_id = request.id
        self._telemetry = telemetry
        self.changes = Changes(request.instance, request.baseline, request.change_cost)
        self.best: Incumbent | None = None
        """The cheapest, with its changes."""
        self._least = math.inf
        """The lowest objective of any checked schedule, which no bound may pass."""
        self._bounds: dict[str, float] = {}
        self._naming: dict[str, Bound] = {}
        """By claimant, its highest bound that names a bottleneck."""
        self._obstacles: dict[str, str] = {}
        self._discredited: set[str] = set()
        self._has_own_proofs = False
        self.warnings = list(request.warnings)
        self.gains: Counter[str] = Counter()
        """By solver, how often it has narrowed the gap by a share that is worth a core."""
        self._marks = math.inf, 0.0

    @property
    def lower_bound(self) -> float:
        return self._clamped(max(self._bounds.values(), default=0.0))

    def answer(self, *, doubting: frozenset[str] = frozenset()) -> Answer:
        """As things stand, or as they would without the claims of those in `doubting`."""
        warnings = tuple(self.warnings)
        for claimant, explanation in self._obstacles.items():
            if claimant not in doubting:
                return Answer(None, None, explanation, warnings)
        bounds = (bound for claimant, bound in self._bounds.items() if claimant not in doubting)
        bound = self._clamped(max(bounds, default=0.0))
        naming = (proof for claimant, proof in self._naming.items() if claimant not in doubting)
        return Answer(self.best, bound, "", warnings, bottleneck=bottleneck_of(naming, bound))

    def offer(self, schedule: Schedule, solver: str, version: str) -> Violation | None:
        """Keep the schedule if it is feasible and the best so far. Returns a broken rule."""
        verdict = check(self._instance, schedule)
        if verdict.schedule is None or verdict.objective is None:
            return verdict.violations[0]
        found = self._priced(verdict.schedule, verdict.objective, solver, version)
        if is_better := self.best is None or found.cost < self.best.cost * (1 - _ROUNDING):
            self.best = found
        self._audit()
        if is_better:
            self._note_gain(solver)
        return None

    def swap_for(self, schedule: Schedule) -> None:
        """Prefer this to the best, if it is feasible and as good but for rounding."""
        verdict, best = check(self._instance, schedule), self.best
        if best is None or verdict.schedule is None or verdict.objective is None:
            return
        found = self._priced(verdict.schedule, verdict.objective, best.solver, best.version)
        if found.cost <= best.cost + tolerance(best.cost) / 100:
            self.best = found
        self._audit()

    def _priced(self, schedule: Schedule, objective: float, solver: str, version: str) -> Incumbent:
        self._least = min(self._least, objective)
        change_cost = self.changes.cost(schedule.placements, schedule.stackings)
        return Incumbent(schedule, objective, solver, version, change_cost)

    def claim(self, proof: Bound | Infeasible, claimant: str) -> None:
        if claimant in self._discredited:
            return
        if isinstance(proof, Infeasible):
            self._obstacles[claimant] = proof.explanation or f"{claimant} proved that none exists."
        elif proof.value < math.inf:
            self._bounds[claimant] = max(proof.value, self._bounds.get(claimant, 0.0))
            if proof.bottleneck and proof.value >= self._naming.get(claimant, proof).value:
                self._naming[claimant] = proof
        else:
            self._discredit(claimant, f"its bound of {proof.value} is not a finite number")
        self._audit()
        self._note_gain(claimant)

    def add_own_proofs(self, prove_by: float) -> bool:
        """The cheap proofs that hold whichever solver is asked. False if they were in already."""
        if self._has_own_proofs:
            return False
        self._has_own_proofs = True
        proof: Bound | Infeasible
        if time.monotonic() > prove_by:
            proof = Bound(work_bound(self._instance))
        elif not self.best and (obstacle := find_obstacle(self._instance)):
            proof = Infeasible(obstacle)
        else:
            proof = quick_bound(self._instance)
        self.claim(proof, _OWN_CLAIMANT)
        return True

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def _note_gain(self, solver: str) -> None:
        """Small steps add up, until together they count."""
        (objective, bound), now = self._marks, self.best.cost if self.best else math.inf
        least = _GAIN * (now - self.lower_bound if self.best else bound)
        if now < objective - least:
            self._marks = now, bound
        elif self.lower_bound > bound + least:
            self._marks = objective, self.lower_bound
        else:
            return
        self.gains[solver] += 1

    def _clamped(self, bound: float) -> float:
        """A bound that meets the objective but for rounding is shown as the objective."""
        objective = self.best.objective if self.best else math.inf
        if bound >= objective * (1 - _ROUNDING) - _NOISE:
            return objective
        return bound if bound > _NOISE else 0.0

    def _audit(self) -> None:
        if self.best is None:
            return
        objective = self._least
        for claimant in list(self._obstacles):
            self._discredit(claimant, "it claimed that no schedule exists, but there is one")
        for claimant, bound in list(self._bounds.items()):
            if bound > objective + tolerance(objective):
                why = f"its bound of {bound:.10g} is above a checked schedule's {objective:.10g}"
                self._discredit(claimant, why)

    def _discredit(self, claimant: str, why: str) -> None:
        self._discredited.add(claimant)
        self._bounds.pop(claimant, None)
        self._naming.pop(claimant, None)
        self._obstacles.pop(claimant, None)
        self.warn(f"The proofs of {claimant} were dropped: {why}.")
        self._telemetry.dropped.labels(claimant).inc()
        self._telemetry.log.error(
            "claim dropped", request_id=self._request_id, solver=claimant, reason=why
        )
