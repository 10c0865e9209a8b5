// Minutes in words, as charts/clocks.py and timetable.py give them. The zone's offsets come with
// the plan, so neither the browser's own zone nor its list of zones has any say.

const DAY = 1440;
const spells = data.zone.map(([t0, offset, name], index) => (
  { t0: index ? t0 : -Infinity, t1: data.zone[index + 1]?.[0] ?? Infinity, offset, name }
));
const spellAt = (minute) => spells.findLast((spell) => spell.t0 <= minute);

// Such as ["Mon 04 Jan", "06:30"].
function dayAndHour(minute, { offset }) {
  const wall = new Date(data.start + Math.round((minute + offset) * 60) * 1000);
  const [weekday, day, month, , hour = ""] = wall.toUTCString().replace(",", "").split(" ");
  return [`${weekday} ${day} ${month}`, hour.slice(0, 5)];
}

// A time that the clocks show twice names its zone.
function clock(exact) {
  if (data.start === null || Math.abs(exact) >= 1e10) {
    return data.countsDays ? duration(exact) : `${figure(exact)} min`;
  }
  const minute = exact + 0.5;
  const spell = spellAt(minute);
  const repeated = spells.some((other) => other !== spell && spellAt(minute + spell.offset - other.offset) === other);
  return [...dayAndHour(minute, spell), ...(repeated ? [spell.name] : [])].join(" ");
}

function duration(minutes) {
  let seconds = Math.round(Math.abs(minutes) * 60);
  if (seconds >= 3600) seconds = 60 * Math.round(Math.abs(minutes));
  const counts = { d: seconds / 86400, h: (seconds / 3600) % 24, min: (seconds / 60) % 60, s: seconds % 60 };
  const words = Object.entries(counts).filter(([, count]) => count >= 1)
    .map(([unit, count]) => `${figure(Math.floor(count))} ${unit}`).join(" ");
  return words ? (minutes < 0 ? "-" : "") + words : "0 min";
}

// Each is a minute and one or two lines of text.
function timeTicks(range, most) {
  const least = (range[1] - range[0]) / most;
  const steps = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DAY, 2 * DAY, 4 * DAY];
  const step = steps.find((step) => step >= least) ?? Math.ceil(least / (7 * DAY)) * 7 * DAY;
  if (data.start !== null) return clockTicks(range, step);
  if (data.countsDays) return multiples(step, range).map((tick) => [tick, tick ? duration(tick) : "0"]);
  return roundTicks(range, most).map((tick) => [tick, tickLabel(tick)]);
}

// Each spell of the zone has its own ticks, so they are round on both sides of a change.
function clockTicks([first, last], step) {
  const sinceMonday = data.start / 60000 - 4 * DAY;
  const ticks = [];
  let before;
  for (const spell of spells.filter(({ t0, t1 }) => t0 <= last && t1 > first)) {
    const range = [Math.max(first, spell.t0), Math.min(last, spell.t1 - 1e-3)];
    for (const tick of multiples(step, range, sinceMonday + spell.offset)) {
      const [date, hour] = dayAndHour(tick, spell);
      const isReset = before && spell !== before.spell;
      const lines = step < DAY ? [hour, date !== before?.date && date, isReset && spell.name] : [date];
      ticks.push([tick, ...lines.filter(Boolean).slice(0, 2)]);
      before = { date, spell };
    }
  }
  return ticks;
}
