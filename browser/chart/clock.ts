// Minutes as clock times, as charts/clocks.py gives them. The zone's offsets come with the plan,
// so neither the browser's own zone nor its list of zones has any say.

import type { PlanData, Range } from "./data";
import { extent, multiples, roundTicks, type Span } from "./spans";
import { duration, figure, tickLabel } from "./wording";

const DAY = 1440;
const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DAY, 2 * DAY, 4 * DAY];

/** A time in which the zone's clocks do not change. */
interface Spell extends Span {
  offset: number;
  name: string;
}

/** A minute, and one or two lines of text. */
export type Tick = [number, ...string[]];

export class Clock {
  private readonly spells: Spell[];

  constructor(private readonly data: Pick<PlanData, "start" | "zone" | "countsDays">) {
    this.spells = data.zone.map(([t0, offset, name], index) => ({
      t0: index ? t0 : -Infinity,
      t1: data.zone[index + 1]?.[0] ?? Infinity,
      offset,
      name,
    }));
  }

  /** Such as "Mon 04 Jan 06:30". A time that the clocks show twice names its zone. */
  say(exact: number): string {
    if (!this.hasDate(exact))
      return this.data.countsDays ? duration(exact) : `${figure(exact)} min`;
    const minute = exact + 0.5;
    const spell = this.spellAt(minute);
    return [
      ...this.dayAndHour(minute, spell),
      ...(this.comesTwice(minute) ? [spell.name] : []),
    ].join(" ");
  }

  /** As it would be typed: "2027-01-04 06:30", with its offset if it comes twice, or the minute. */
  typed(exact: number): string {
    if (!this.hasDate(exact)) return String(Math.round(exact * 100) / 100);
    const minute = exact + 0.5;
    const spell = this.spellAt(minute);
    const text = this.wall(minute, spell).toISOString().slice(0, 16).replace("T", " ");
    if (!this.comesTwice(minute)) return text;
    const offset = new Date(Math.abs(spell.offset) * 60000).toISOString().slice(11, 16);
    return `${text}${spell.offset < 0 ? "-" : "+"}${offset}`;
  }

  ticks(range: Range, most: number): Tick[] {
    const least = extent(range) / most;
    const step = STEPS.find((step) => step >= least) ?? Math.ceil(least / (7 * DAY)) * 7 * DAY;
    if (this.data.start !== null)
      return this.datedTicks(range, step, this.data.start / 60000 - 4 * DAY);
    if (this.data.countsDays)
      return multiples(step, range).map((tick) => [tick, tick ? duration(tick) : "0"]);
    return roundTicks(range, most).map((tick) => [tick, tickLabel(tick)]);
  }

  // Each spell has its own ticks, so they are round on both sides of a change.
  private datedTicks([first, last]: Range, step: number, sinceMonday: number): Tick[] {
    const ticks: Tick[] = [];
    let before: { date: string; spell: Spell } | undefined;
    for (const spell of this.spells.filter(({ t0, t1 }) => t0 <= last && t1 > first)) {
      const range: Range = [Math.max(first, spell.t0), Math.min(last, spell.t1 - 1e-3)];
      for (const tick of multiples(step, range, sinceMonday + spell.offset)) {
        const [date, hour] = this.dayAndHour(tick, spell);
        const isReset = before && spell !== before.spell;
        const lines =
          step < DAY
            ? [hour, date !== before?.date ? date : "", isReset ? spell.name : ""]
            : [date];
        ticks.push([tick, ...lines.filter(Boolean).slice(0, 2)]);
        before = { date, spell };
      }
    }
    return ticks;
  }

  private hasDate(minute: number) {
    return this.data.start !== null && Math.abs(minute) < 1e10;
  }

  private spellAt(minute: number): Spell {
    return this.spells.findLast((spell) => spell.t0 <= minute) ?? this.spells[0];
  }

  private comesTwice(minute: number) {
    const spell = this.spellAt(minute);
    return this.spells.some(
      (other) => other !== spell && this.spellAt(minute + spell.offset - other.offset) === other,
    );
  }

  /** A date whose UTC fields read as the local clocks do. */
  private wall(minute: number, { offset }: Spell) {
    return new Date((this.data.start ?? 0) + Math.round((minute + offset) * 60) * 1000);
  }

  private dayAndHour(minute: number, spell: Spell): [string, string] {
    const [weekday, day, month, , hour = ""] = this.wall(minute, spell)
      .toUTCString()
      .replace(",", "")
      .split(" ");
    return [`${weekday} ${day} ${month}`, hour.slice(0, 5)];
  }
}
