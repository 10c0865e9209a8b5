// The plan that plan_data.py wrote, linked up, and the wording of its figures.

const data = JSON.parse(document.getElementById("plan").textContent);

const stockpiles = data.stockpiles.map(([name, vessel, tonnes, ready]) => (
  { kind: "pile", name, vessel, tonnes, ready, passes: [] }
));
const rails = data.rails.map(readRail);
const machines = rails.flatMap((rail) => rail.machines);
const passes = machines.flatMap((machine) => machine.passes).sort((a, b) => a.t0 - b.t0);
const visits = data.visits.map(([name, eta, t0, t1, delay, berth]) => (
  { kind: "visit", name, eta, t0, t1, delay, berth }
));
const marks = data.marks.map((mark, index) => ({ kind: "mark", number: index + 1, ...mark }));

function readRail(given, index) {
  const rail = { index, pads: given.pads };
  rail.piles = given.piles.map(([number, column, p0, p1, side]) => (
    Object.assign(stockpiles[number], { rail, column, p0, p1, side })
  ));
  rail.machines = given.machines.map((machine, side) => readMachine(machine, rail, side));
  return rail;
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

function positionIn(move, time) {
  const share = move.t1 > move.t0 ? clamp((time - move.t0) / (move.t1 - move.t0), 0, 1) : 1;
  return move.p0 + share * (move.p1 - move.p0);
}

function stateAt(machine, time) {
  const move = machine.moves.findLast((move) => move.t0 <= time) ?? machine.moves[0];
  const underWay = move.t0 <= time && time < move.t1;
  const down = machine.downtimes.some((stop) => stop.t0 <= time && time < stop.t1);
  const pile = underWay ? move.pile : undefined;
  let doing = down ? "down" : "waiting";
  if (underWay && move.p0 !== move.p1) doing = "travelling";
  if (pile) doing = "reclaiming";
  return { position: positionIn(move, time), doing, pile };
}

const twoDecimals = new Intl.NumberFormat("en", { maximumFractionDigits: 2, signDisplay: "negative" });
const figure = (value) => twoDecimals.format(value);

// Such as ["Mon 04 Jan", "06:30"], as timetable.py words it.
function dayAndHour(minute) {
  const moment = new Date(data.start + minute * 60000 + 30000);
  const [weekday, day, month, , hour = ""] = moment.toUTCString().replace(",", "").split(" ");
  return [`${weekday} ${day} ${month}`, hour.slice(0, 5)];
}

function clock(minute) {
  const dated = data.start !== null && Math.abs(minute) < 1e10;
  return dated ? dayAndHour(minute).join(" ") : `${figure(minute)} min`;
}

function shortened(text, limit) {
  const letters = [...text];
  if (letters.length <= limit) return text;
  const tail = Math.floor((limit - 1) / 2);
  return `${letters.slice(0, limit - 1 - tail).join("")}…${letters.slice(-tail).join("")}`;
}
