// What the user can do, whether by mouse, finger or key.

const slider = byId("slider");

function redraw() {
  drawChart();
  details.hidden = true;
  setTime(view.now);
}

// Pointers report faster than a large plan can be drawn.
let pendingRedraw;
function redrawSoon() {
  cancelAnimationFrame(pendingRedraw);
  pendingRedraw = requestAnimationFrame(redraw);
}

function setTime(minute) {
  view.now = clamp(minute, ...data.times);
  slider.value = view.now;
  slider.setAttribute("aria-valuetext", clock(view.now));
  byId("now").textContent = clock(view.now);
  drawCursor();
  drawYard();
}

// The machine nearest to the middle of the view, so that zooming in never ends on empty paper.
function focusAt(minute) {
  const middle = (view.positions[0] + view.positions[1]) / 2;
  const positions = machines.map((machine) => stateAt(machine, minute).position);
  return positions.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle))[0];
}

function moveTime(minute) {
  if (overlaps(minute, minute, view.times)) return setTime(minute);
  view.now = minute;
  bringIntoView("times", minute);
  bringIntoView("positions", focusAt(minute));
  return redraw();
}

function zoomAtCursor(factor) {
  const minute = overlaps(view.now, view.now, view.times) ? view.now : (view.times[0] + view.times[1]) / 2;
  zoomView(factor, minute, clamp(focusAt(minute), ...view.positions));
  redraw();
}

function zoomAtPoint(factor, { x, y }) {
  const panel = panelAt(y) ?? layout.panels.at(-1);
  const minute = clamp(layout.x.invert(x), ...view.times);
  zoomView(factor, minute, clamp(panel.y.invert(y), ...view.positions));
  redrawSoon();
}

function showWholePlan() {
  Object.assign(view, whole, { zoom: 1 });
  redraw();
}

function goTo(thing, rail, pad, minute, position) {
  if (minute !== null) bringIntoView("times", (view.now = minute));
  if (position !== null) bringIntoView("positions", position);
  redraw();
  const panel = panelOf(rail, pad);
  const y = position === null ? panel.top : panel.y(clamp(position, ...view.positions));
  const onScreen = chart.getBoundingClientRect().top + y;
  if (onScreen < 140 || onScreen > innerHeight - 100) scrollBy(0, onScreen - innerHeight / 2);
  showDetails(thing, { x: minute === null ? layout.left : layout.x(minute), y });
}

let steppedTo = -1;
function stepThroughPasses(way) {
  if (!passes.length) return;
  steppedTo = clamp(steppedTo + way, 0, passes.length - 1);
  const pass = passes[steppedTo];
  goTo(pass, pass.machine.rail, pass.pile.pad, (pass.t0 + pass.t1) / 2, (pass.p0 + pass.p1) / 2);
}

const MILLISECONDS_TO_PLAY_A_VIEW = 24000;
let playing;
function togglePlay() {
  if (playing) return pause();
  if (view.now >= data.times[1]) moveTime(data.times[0]);
  byId("play").textContent = "Pause";
  let before;
  const advance = (now) => {
    moveTime(view.now + (extent(view.times) * (now - (before ?? now))) / MILLISECONDS_TO_PLAY_A_VIEW);
    before = now;
    if (view.now < data.times[1]) playing = requestAnimationFrame(advance);
    else pause();
  };
  playing = requestAnimationFrame(advance);
}

function pause() {
  cancelAnimationFrame(playing);
  playing = undefined;
  byId("play").textContent = "Play";
}
