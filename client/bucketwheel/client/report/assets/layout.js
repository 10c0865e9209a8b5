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
  const pads = widest(data.positions.map((end) => tickLabel(Math.round(end))), 11.5) + 10;
  const padWidth = narrow ? 16 : Math.max(38, pileNameWidth + 10);
  const { left, right } = data.byPad ? marginsByPad(width, narrow, pads) : marginsByRail(width, narrow, pads, padWidth);
  let bottom = 0;
  const nextRow = (gap, height) => {
    bottom += gap + height;
    return { top: bottom - height, height };
  };
  const lane = Math.min(data.byPad || printing ? 16 : 22, 240 / data.berths);
  const berths = { lane, ...nextRow(2, lane * data.berths) };
  const strip = (usage) => ({ usage, ...nextRow(narrow ? 18 : 6, printing ? 19 : 24) });
  // The queue is the one usage without a unit, and belongs with the berths.
  const usages = data.usages.filter((usage) => !usage.unit).map(strip);
  const places = rails.flatMap((rail) => (data.byPad ? rail.pads.map((_, column) => ({ rail, column })) : [{ rail }]));
  const onPaper = (PAPER_HEIGHT - berths.height - 25 * data.usages.length) / places.length - 26;
  const usual = ([380, 250][places.length - 1] ?? (data.byPad ? 170 : 250)) * (narrow ? 0.9 : 1);
  const panelHeight = printing ? clamp(onPaper, 50, usual) : usual;
  const panels = places.map((place) => {
    const { top, height } = nextRow(data.byPad ? 22 : 26, panelHeight);
    return { ...place, top, height, y: scale(view.positions, top + height, top) };
  });
  usages.push(...data.usages.filter((usage) => usage.unit).map(strip));
  const x = scale(view.times, left, right);
  Object.assign(layout, { width, narrow, pads, padWidth, left, right, bottom, panels, berths, usages, x });
}

function marginsByPad(width, narrow, pads) {
  const titles = narrow ? [] : data.usages.flatMap((usage) => [usage.name, usage.caption]);
  return { left: Math.max(pads, textWidth(`Berth ${data.berths}`) + 8, widest(titles, 10) + 10), right: width - 2 };
}

function marginsByRail(width, narrow, pads, padWidth) {
  const left = pads + padWidth * Math.max(...rails.map((rail) => rail.pads.length)) + 6;
  const names = widest(machines.map((machine) => shortened(machine.name, 12)), 14.5);
  return { left, right: width - (narrow ? 2 : names + 8) };
}

// Where a thing of that rail is drawn: on its own pad, if there is a panel for each.
const panelOf = (rail, column) => (
  layout.panels.find((panel) => panel.rail === rail && panel.column === column)
  ?? layout.panels.find((panel) => panel.rail === rail)
);

const padTitle = (name, limit) => (name.length === 1 && !layout.narrow ? `Pad ${name}` : shortened(name, limit));

const endsOf = ({ t0, t1, p0, p1 }, { y }) => [layout.x(t0), y(p0), layout.x(t1), y(p1)];

// The chart's own coordinates of a pointer.
function pointOf({ clientX, clientY }) {
  const frame = chart.getBoundingClientRect();
  return { x: clientX - frame.left, y: clientY - frame.top };
}

const panelAt = (y) => layout.panels.find(({ top, height }) => y >= top - 12 && y <= top + height + 6);
