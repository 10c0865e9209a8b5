// The plan that plan_data.py wrote, linked up, and the wording of its figures.

const data = JSON.parse(document.getElementById("plan").textContent);

const PHASES = ["stacking", "waiting", "reclaiming"];

const stockpiles = data.stockpiles.map(([name, vessel, tonnes, draw]) => (
  { kind: "pile", name, vessel, tonnes, draw, passes: [] }
));
const rails = data.rails.map(readRail);
const machines = rails.flatMap((rail) => rail.machines);
const passes = machines.flatMap((machine) => machine.passes).sort((a, b) => a.t0 - b.t0);
const visits = data.visits.map(([name, eta, berth, taken, t0, t1, delay, waits, deadline, weight, loaded]) => (
  { kind: "visit", name, eta, berth, taken, t0, t1, delay, waits, deadline, weight, loaded }
));
const idleBerths = data.idleBerths.map(([t0, t1, berth]) => ({ kind: "idle", t0, t1, berth }));
const marks = data.marks.map((mark, index) => ({ kind: "mark", number: index + 1, ...mark }));

function readRail(given, index) {
  const rail = { index, pads: given.pads, streams: given.streams };
  rail.piles = given.piles.map(([number, column, p0, p1, side, held, ready, stacking, reclaiming]) => (
    Object.assign(stockpiles[number], { rail, column, p0, p1, side, ready }, lifeOf(held, stacking, reclaiming))
  ));
  rail.closures = given.closures.map(([column, p0, p1, t0, t1]) => (
    { kind: "closure", rail, column, p0, p1, t0, t1: t1 ?? Infinity }
  ));
  rail.machines = given.machines.map((machine, side) => readMachine(machine, rail, side));
  return rail;
}

// The ground that a stockpile holds, in all and in each phase, as charts/ground.py has it.
function lifeOf([p0, p1], stacking, reclaiming) {
  const [taken, end] = reclaiming ?? [Infinity, Infinity];
  const [begin, built] = stacking ?? [-Infinity, -Infinity];
  const cuts = [begin, Math.min(built, taken), taken, end];
  const phases = PHASES.map((phase, index) => [phase, { t0: cuts[index], t1: cuts[index + 1], p0, p1 }]);
  return { life: { t0: begin, t1: end, p0, p1 }, phases: Object.fromEntries(phases), stacking };
}

// Every stretch runs from time t0 and position p0 to t1 and p1.
function readMachine(given, rail, side) {
  const machine = { name: given.name, rail, side };
  machine.moves = given.moves.map(([t0, t1, p0, p1, number]) => (
    { kind: "move", machine, t0, t1, p0, p1, pile: stockpiles[number] }
  ));
  machine.passes = machine.moves.filter((move) => move.pile);
  machine.passes.forEach((pass) => pass.pile.passes.push(pass));
  machine.downtimes = given.downtimes.map(([t0, t1, position]) => (
    { kind: "downtime", machine, t0, t1, p0: position, p1: position }
  ));
  return machine;
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const during = ({ t0, t1 }, time) => t0 <= time && time < t1;

function positionIn(move, time) {
  const share = move.t1 > move.t0 ? clamp((time - move.t0) / (move.t1 - move.t0), 0, 1) : 1;
  return move.p0 + share * (move.p1 - move.p0);
}

function stateAt(machine, time) {
  const move = machine.moves.findLast((move) => move.t0 <= time) ?? machine.moves[0];
  const underWay = during(move, time);
  const down = machine.downtimes.some((stop) => during(stop, time));
  const pile = underWay ? move.pile : undefined;
  let doing = down ? "down" : "waiting";
  if (underWay && move.p0 !== move.p1) doing = "travelling";
  if (pile) doing = "reclaiming";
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
