// How much of a stockpile is on the ground at one time.

import type { Range } from "../chart/data";
import { amountAt, clamp, positionIn, shareDone } from "../chart/spans";
import type { Pile } from "../chart/things";

/** Stacking widens a stockpile from its spine. Without stacking, it appears when it is ready. */
export function shareBuilt({ stacking, ready, level, stock, deliveries }: Pile, now: number) {
  if (level) return clamp(amountAt(level, now) / level.scale, 0, 1);
  if (deliveries.length) {
    const tonnesAt = (time: number) =>
      deliveries.reduce(
        (sum, pass) => sum + shareDone(pass, time) * (pass.load?.tonnes ?? 0),
        stock,
      );
    return tonnesAt(now) / tonnesAt(Infinity);
  }
  if (!stacking) return now < ready ? 0 : 1;
  return clamp((now - stacking[0]) / (stacking[1] - stacking[0]) || 0, 0, 1);
}

export function coalLeft(pile: Pile, now: number): Range[] {
  let spans: Range[] = shareBuilt(pile, now) ? [[pile.p0, pile.p1]] : [];
  for (const pass of pile.passes.filter((pass) => pass.t0 < now && !pile.level)) {
    const reached = positionIn(pass, now);
    const [low, high] = [Math.min(pass.p0, reached), Math.max(pass.p0, reached)];
    spans = spans
      .flatMap(([from, to]): Range[] => [
        [from, Math.min(to, low)],
        [Math.max(from, high), to],
      ])
      .filter(([from, to]) => to - from > 1e-5);
  }
  return spans;
}
