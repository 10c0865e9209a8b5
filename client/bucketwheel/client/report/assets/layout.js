// Where the parts of the chart lie, in pixels.

const chart = byId("chart");
const layout = {};

const widest = (texts, size) => texts.reduce((most, text) => Math.max(most, textWidth(text, size)), 0);
const pileNameWidth = widest(stockpiles.slice(0, 500).map((pile) => shortened(pile.name, 10)), 10);

// The chart has to fit on one page of A4 or Letter, with its heading and its axes.
const [PAPER_WIDTH, PAPER_HEIGHT] = [720, 790];
let printing = false;

function measureChart() {
  const width = printing ? PAPER_WIDTH : Math.max(280, chart.clientWidth);
  const narrow = width < 600;
  const padsLeft = widest(data.positions.map((end) => tickLabel(Math.round(end))), 11.5) + 10;
  const padWidth = narrow ? 16 : Math.max(38, pileNameWidth + 10);
  const { left, right } = data.byPad ? marginsByPad(width, narrow, padsLeft) : marginsByRail(width, narrow, padsLeft, padWidth);
  let bottom = 0;
  const nextRow = (gap, height) => {
    bottom += gap + height;
    return { top: bottom - height, height };
  };
  const lane = Math.min(data.byPad || printing ? 16 : 22, 240 / quayRows.length);
  const berths = { lane, ...nextRow(2, lane * quayRows.length) };
  const strip = (usage) => ({ usage, ...nextRow(narrow ? 18 : 6, printing ? 19 : 24) });
  // Usages without a unit count vessels or shiploaders, and belong with the berths.
  const usages = data.usages.filter((usage) => !usage.unit).map(strip);
  const places = data.byPad
    ? pads.map((pad) => ({ pad, machines: machinesBeside(pad) }))
    : rails.map((rail) => ({ rail, machines: rail.machines }));
  const onPaper = (PAPER_HEIGHT - berths.height - 25 * data.usages.length) / places.length - 26;
  const usual = ([380, 250][places.length - 1] ?? (data.byPad ? 170 : 250)) * (narrow ? 0.9 : 1);
  const panelHeight = printing ? clamp(onPaper, 50, usual) : usual;
  const panels = places.map((place) => {
    const { top, height } = nextRow(data.byPad ? 22 : 26, panelHeight);
    return { ...place, top, height, y: scale(view.positions, top + height, top) };
  });
  usages.push(...data.usages.filter((usage) => usage.unit).map(strip));
  const x = scale(view.times, left, right);
  Object.assign(layout, { width, narrow, padsLeft, padWidth, left, right, bottom, panels, berths, usages, x });
}

const quayTitle = (row, narrow) => shortened(quayRows[row], narrow ? 9 : 20);
const quayMargin = (narrow) => widest(quayRows.map((_, row) => quayTitle(row, narrow)), 11.5) + 8;

function marginsByPad(width, narrow, padsLeft) {
  const titles = narrow ? [] : data.usages.flatMap((usage) => [usage.name, usage.caption]);
  return { left: Math.max(padsLeft, quayMargin(narrow), widest(titles, 10) + 10), right: width - 2 };
}

function marginsByRail(width, narrow, padsLeft, padWidth) {
  const left = Math.max(padsLeft + padWidth * Math.max(...rails.map((rail) => rail.pads.length)) + 6, quayMargin(narrow));
  const names = widest(machines.map((machine) => shortened(machine.name, 12)), 14.5);
  return { left, right: width - (narrow ? 2 : names + 8) };
}

/**
 * Where a thing of that rail is drawn: on its own pad, if there is a panel for each.
 * @type {(rail: Rail, pad?: Pad) => object}
 */
function panelOf(rail, pad) {
  if (!data.byPad) return layout.panels[rail.index];
  return layout.panels[(rail.pads.includes(pad) ? pad : rail.pads[0]).index];
}

const padTitle = (name, limit) => (name.length === 1 && !layout.narrow ? `Pad ${name}` : shortened(name, limit));

const endsOf = ({ t0, t1, p0, p1 }, { y }) => [layout.x(t0), y(p0), layout.x(t1), y(p1)];

// The chart's own coordinates of a pointer.
function pointOf({ clientX, clientY }) {
  const frame = chart.getBoundingClientRect();
  return { x: clientX - frame.left, y: clientY - frame.top };
}

const panelAt = (y) => layout.panels.find(({ top, height }) => y >= top - 12 && y <= top + height + 6);
