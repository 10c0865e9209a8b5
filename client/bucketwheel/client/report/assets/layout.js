// Where the parts of the chart lie, in pixels.

const chart = byId("chart");
const layout = {};

const widest = (texts, size) => texts.reduce((most, text) => Math.max(most, textWidth(text, size)), 0);
const pileNameWidth = widest(stockpiles.slice(0, 500).map((pile) => shortened(pile.name, 10)), 10);

function measureChart() {
  const width = Math.max(280, chart.clientWidth);
  const narrow = width < 600;
  const pads = widest(data.positions.map((end) => tickLabel(Math.round(end))), 11.5) + 10;
  const padWidth = narrow ? 16 : Math.max(38, pileNameWidth + 10);
  const left = pads + padWidth * Math.max(...rails.map((rail) => rail.pads.length)) + 6;
  const names = widest(machines.map((machine) => shortened(machine.name, 12)), 14.5);
  const right = width - (narrow ? 2 : names + 8);
  const height = (rails.length > 1 ? 250 : 380) * (narrow ? 0.9 : 1);
  const panels = rails.map((rail, index) => {
    const top = 22 + index * (height + 30);
    return { rail, top, height, y: scale(view.positions, top + height, top) };
  });
  const lane = Math.min(24, 240 / data.berths);
  const top = panels.at(-1).top + height + (data.berths ? 12 : 0);
  const berths = { top, lane, height: lane * data.berths };
  const x = scale(view.times, left, right);
  const bottom = top + berths.height;
  Object.assign(layout, { width, narrow, pads, padWidth, left, right, bottom, panels, berths, x });
}

const padTitle = (name, limit) => (name.length === 1 && !layout.narrow ? `Pad ${name}` : shortened(name, limit));

const endsOf = ({ t0, t1, p0, p1 }, { y }) => [layout.x(t0), y(p0), layout.x(t1), y(p1)];

// The chart's own coordinates of a pointer.
function pointOf({ clientX, clientY }) {
  const frame = chart.getBoundingClientRect();
  return { x: clientX - frame.left, y: clientY - frame.top };
}

const panelAt = (y) => layout.panels.find(({ top, height }) => y >= top - 12 && y <= top + height + 6);
