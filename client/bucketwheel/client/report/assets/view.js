// The part of the plan that is shown, and the slider's time.

const extent = ([low, high]) => high - low;
const padded = (range, share) => [range[0] - share * extent(range), range[1] + share * extent(range)];
const whole = { times: padded(data.times, 0.008), positions: padded(data.positions, 0.025) };
const view = { ...whole, zoom: 1, now: 0 };

// Zooming stretches time. It stretches position only until a typical stockpile can be read.
const pileLengths = pads.flatMap((pad) => pad.piles.map((pile) => pile.p1 - pile.p0));
const typicalPile = pileLengths.sort((a, b) => a - b)[pileLengths.length >> 1] ?? Infinity;
const mostPositionZoom = clamp(extent(whole.positions) / typicalPile / 24, 1, 1e5);
const mostZoom = Math.max(1000, 4 * mostPositionZoom);

function fitInto([low, high], start, length) {
  const from = clamp(start, low, high - length);
  return [from, from + length];
}

// The given time and position stay where they are on the page.
function zoomView(factor, time, position) {
  view.zoom = clamp(view.zoom * factor, 1, mostZoom);
  const about = (axis, fixed, zoom) => {
    const length = extent(whole[axis]) / zoom;
    const share = (fixed - view[axis][0]) / extent(view[axis]);
    view[axis] = fitInto(whole[axis], fixed - share * length, length);
  };
  about("times", time, view.zoom);
  about("positions", position, Math.min(view.zoom, mostPositionZoom));
}

// By a share of what is shown.
function panView(axis, share) {
  const length = extent(view[axis]);
  view[axis] = fitInto(whole[axis], view[axis][0] + share * length, length);
}

function bringIntoView(axis, value) {
  const share = (value - view[axis][0]) / extent(view[axis]);
  if (share < 0.05 || share > 0.95) panView(axis, share - 0.5);
}

// The part of the plan's own time that is in view.
const shownSpan = () => [Math.max(view.times[0], data.times[0]), Math.min(view.times[1], data.times[1])];

const inView = (stretch) => (
  overlaps(stretch.t0, stretch.t1, view.times) && overlaps(stretch.p0, stretch.p1, view.positions)
);
