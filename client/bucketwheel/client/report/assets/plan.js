// The plan that plan_data.py wrote, linked up, and the wording of its figures.

const data = JSON.parse(document.getElementById("plan").textContent);

const PHASES = ["stacking", "waiting", "reclaiming"];

/**
 * @typedef {{t0: number, t1: number}} Span  In minutes.
 * @typedef {Span & {p0: number, p1: number}} Stretch  From time t0 and position p0 to t1 and p1.
 * @typedef {{name: string, unit: string, limit: ?number, scale: number, caption: string,
 *   steps: [number, number][], isLevel: boolean, isBroken: boolean}} Usage  See charts/usage.py.
 * @typedef {{kind: "delivery" | "parcel", name: string, tonnes: number, vessel: string}} Load
 * @typedef {Stretch & {machine: Machine, pile?: Pile, load?: Load}} Move  A pass has a pile.
 * @typedef {{name: string, rail: Rail, side: number, livery: string, moves: Move[], passes: Move[]}} Machine
 * @typedef {{name: string, pad?: Pad, stock: number, level?: Usage, passes: Move[], deliveries: Move[],
 *   life: Stretch, stacking: ?[number, number], ready: number}} Pile  A dedicated one has a level.
 * @typedef {{index: number, name: string, stream: string, piles: Pile[], closures: Stretch[], rails: Rail[]}} Pad
 * @typedef {{index: number, pads: Pad[], machines: Machine[]}} Rail
 */

const levels = data.usages.filter((usage) => usage.isLevel);
const stockpiles = data.stockpiles.map(([name, vessel, tonnes, draw, stock, level]) => (
  { kind: "pile", name, vessel, tonnes, draw, stock, level: levels[level], passes: [], deliveries: [] }
));
const pads = data.pads.map(readPad);
const rails = data.rails.map(readRail);
const machines = rails.flatMap((rail) => rail.machines);
const passes = machines.flatMap((machine) => machine.passes).sort((a, b) => a.t0 - b.t0);
const hasDeliveries = stockpiles.some((pile) => pile.deliveries.length);
const visits = data.visits.map((visit) => (
  { kind: "visit", ...visit, cargo: visit.cargo.map((number) => stockpiles[number]) }
));
const idleBerths = data.idleBerths.map(([t0, t1, berth]) => ({ kind: "idle", t0, t1, berth }));
const outages = data.outages.map(([t0, t1, berth]) => ({ kind: "outage", t0, t1, berth }));
// The rows of the quay are the berths and then the tides, so a window's `berth` is its row.
const quayRows = data.berths.length ? [...data.berths, ...data.tides.map(([name]) => name)] : [];
const tideWindows = data.tides.flatMap(([, windows], tide) => (
  windows.map(([t0, t1]) => ({ kind: "window", t0, t1, berth: data.berths.length + tide }))
));
const marks = data.marks.map((mark, index) => ({ kind: "mark", number: index + 1, ...mark }));

/** @returns {Pad} */
function readPad(given, index) {
  const pad = { index, name: given.name, stream: given.stream, rails: [] };
  pad.piles = given.piles.map(([number, p0, p1, side, held, ready, ...times]) => (
    Object.assign(stockpiles[number], { pad, p0, p1, side, ready }, lifeOf(held, ...times))
  ));
  pad.closures = given.closures.map(([p0, p1, t0, t1]) => ({ kind: "closure", pad, p0, p1, t0, t1: t1 ?? Infinity }));
  return pad;
}

/** @returns {Rail} */
function readRail(given, index) {
  const rail = { index, pads: given.pads.map((number) => pads[number]) };
  rail.pads.forEach((pad) => pad.rails.push(rail));
  rail.machines = given.machines.map((machine, side) => readMachine(machine, rail, side));
  return rail;
}

// The ground that a stockpile holds, in all and in each phase, as charts/ground.py has it.
function lifeOf([p0, p1], stacking, reclaiming, isThere) {
  const [taken, end] = reclaiming ?? [Infinity, Infinity];
  const [begin, built] = [stacking && !isThere ? stacking[0] : -Infinity, stacking?.[1] ?? -Infinity];
  const cuts = [begin, Math.min(built, taken), taken, end];
  const phases = PHASES.map((phase, index) => [phase, { t0: cuts[index], t1: cuts[index + 1], p0, p1 }]);
  return { life: { t0: begin, t1: end, p0, p1 }, phases: Object.fromEntries(phases), stacking };
}

/** @returns {Machine} */
function readMachine(given, rail, side) {
  const machine = { name: given.name, rail, side, livery: `side${given.livery}` };
  const readLoad = ([kind, name, tonnes, vessel]) => ({ kind, name, tonnes, vessel });
  machine.moves = given.moves.map(([t0, t1, p0, p1, number, load]) => (
    { kind: "move", machine, t0, t1, p0, p1, pile: stockpiles[number], load: load && readLoad(load) }
  ));
  machine.passes = machine.moves.filter((move) => move.pile);
  machine.passes.forEach((pass) => (isDelivery(pass) ? pass.pile.deliveries : pass.pile.passes).push(pass));
  machine.downtimes = given.downtimes.map(([t0, t1, position]) => (
    { kind: "downtime", machine, t0, t1, p0: position, p1: position }
  ));
  return machine;
}

/** @param {Move} move */
function isDelivery(move) {
  return move.load?.kind === "delivery";
}

/** @param {Pad} pad */
const machinesBeside = (pad) => pad.rails.flatMap((rail) => rail.machines);

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const during = ({ t0, t1 }, time) => t0 <= time && time < t1;

/** @type {(span: Span, time: number) => number} */
const shareDone = ({ t0, t1 }, time) => (t1 > t0 ? clamp((time - t0) / (t1 - t0), 0, 1) : 1);
const positionIn = (move, time) => move.p0 + shareDone(move, time) * (move.p1 - move.p0);

/** @type {(usage: Usage, time: number) => number} */
function amountAt({ steps, isLevel }, time) {
  const index = steps.findLastIndex(([minute]) => minute <= time);
  const [[t0, amount], [t1, next]] = [steps[index] ?? [0, 0], steps[index + 1] ?? []];
  return isLevel && index >= 0 && t1 > t0 ? amount + shareDone({ t0, t1 }, time) * (next - amount) : amount;
}

function stateAt(machine, time) {
  const move = machine.moves.findLast((move) => move.t0 <= time) ?? machine.moves[0];
  const underWay = during(move, time);
  const down = machine.downtimes.some((stop) => during(stop, time));
  const pile = underWay ? move.pile : undefined;
  let doing = down ? "down" : "waiting";
  if (underWay && move.p0 !== move.p1) doing = "travelling";
  if (pile) doing = isDelivery(move) ? "stacking" : "reclaiming";
  return { position: positionIn(move, time), doing, pile };
}

const twoDecimals = new Intl.NumberFormat("en", { maximumFractionDigits: 2, signDisplay: "negative" });
const figure = (value) => twoDecimals.format(value);

function shortened(text, limit) {
  const letters = [...text];
  if (letters.length <= limit) return text;
  const tail = Math.floor((limit - 1) / 2);
  return `${letters.slice(0, limit - 1 - tail).join("")}…${letters.slice(-tail).join("")}`;
}
