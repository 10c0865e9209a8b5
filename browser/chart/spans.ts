// Arithmetic on stretches of time and of ground.

import type { Range, Usage } from "./data";

export interface Span {
  t0: number;
  t1: number;
}

/** From time t0 and position p0 to t1 and p1. */
export interface Stretch extends Span {
  p0: number;
  p1: number;
}

export const clamp = (value: number, low: number, high: number) =>
  Math.max(low, Math.min(high, value));
export const extent = ([low, high]: Range) => high - low;
export const during = ({ t0, t1 }: Span, time: number) => t0 <= time && time < t1;
export const overlaps = (a: number, b: number, [low, high]: Range) =>
  Math.max(a, b) >= low && Math.min(a, b) <= high;
export const shareDone = ({ t0, t1 }: Span, time: number) =>
  t1 > t0 ? clamp((time - t0) / (t1 - t0), 0, 1) : 1;
export const positionIn = (move: Stretch, time: number) =>
  move.p0 + shareDone(move, time) * (move.p1 - move.p0);

export function amountAt({ steps, isLevel }: Usage, time: number): number {
  const index = steps.findLastIndex(([minute]) => minute <= time);
  if (index < 0) return 0;
  const [t0, amount] = steps[index];
  const [t1, next] = steps[index + 1] ?? steps[index];
  return isLevel && t1 > t0 ? amount + shareDone({ t0, t1 }, time) * (next - amount) : amount;
}

export function multiples(step: number, [low, high]: Range, offset = 0): number[] {
  const first = Math.ceil((low + offset) / step - 1e-9);
  const count = Math.floor((high + offset) / step) - first + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step - offset);
}

export function roundTicks(range: Range, most: number): number[] {
  const least = extent(range) / most;
  const power = 10 ** Math.floor(Math.log10(least));
  return multiples(power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10), range);
}
