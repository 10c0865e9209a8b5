import type { Plan } from "../../chart/plan";

export function Key({
  plan,
  hasPins,
  hasOldGround,
}: {
  plan: Plan;
  hasPins: boolean;
  hasOldGround: boolean;
}) {
  const hasPhases = plan.data.byPad && plan.levels.length < plan.stockpiles.length;
  const signs: [shown: unknown, sign: string, words: string][] = [
    [hasPhases, "phase stacking", "stacking"],
    [hasPhases, "phase waiting", "waiting"],
    [hasPhases, "phase reclaiming", "reclaiming"],
    [plan.levels.length, "dedicated", "dedicated stock"],
    [true, "bold side0", "a pass"],
    [plan.hasDeliveries, "delivery side0", "a train"],
    [plan.machines.some(({ downtimes }) => downtimes.length), "downtime", "down"],
    [plan.outages.length || plan.pads.some(({ closures }) => closures.length), "closed", "closed"],
    [plan.tideWindows.length, "window", "tide"],
    [plan.data.hasSailings, "sailing", "sails"],
    [hasPins, "pin", "pinned"],
    [hasOldGround, "old-ground", "was to lie here"],
  ];
  return (
    <ul class="key">
      {signs.map(([shown, sign, words]) =>
        shown ? (
          <li key={sign}>
            <i class={sign} />
            {words}
          </li>
        ) : null,
      )}
    </ul>
  );
}
