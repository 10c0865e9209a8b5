// Figures and names in words, as timetable.py and charts/wording.py give them.

import type { Usage } from "./data";
import { amountAt } from "./spans";

const twoDecimals = new Intl.NumberFormat("en", {
  maximumFractionDigits: 2,
  signDisplay: "negative",
});
export const figure = (value: number) => twoDecimals.format(value);
const sixDecimals = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });
export const tickLabel = (value: number) => sixDecimals.format(value + 0);

export function duration(minutes: number): string {
  let seconds = Math.round(Math.abs(minutes) * 60);
  if (seconds >= 3600) seconds = 60 * Math.round(Math.abs(minutes));
  const counts = {
    d: seconds / 86400,
    h: (seconds / 3600) % 24,
    min: (seconds / 60) % 60,
    s: seconds % 60,
  };
  const words = Object.entries(counts)
    .filter(([, count]) => count >= 1)
    .map(([unit, count]) => `${figure(Math.floor(count))} ${unit}`)
    .join(" ");
  return words ? (minutes < 0 ? "-" : "") + words : "0 min";
}

export function shortened(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const letters = [...text];
  if (letters.length <= limit) return text;
  const tail = Math.floor((limit - 1) / 2);
  return `${letters.slice(0, limit - 1 - tail).join("")}…${letters.slice(-tail).join("")}`;
}

export const amountOf = (usage: Usage, amount: number) =>
  `${figure(usage.unit ? Math.round(amount) : amount)} ${usage.unit}`.trim();

export const usageAt = (usage: Usage, time: number) =>
  [amountOf(usage, amountAt(usage, time)), usage.limit && usage.caption].filter(Boolean).join(" ");
