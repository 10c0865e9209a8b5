// Small tools for SVG. Text only ever enters the page as text nodes.

const byId = (id) => document.getElementById(id);

function add(parent, tag, attributes = {}) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function addText(parent, x, y, text, kind = "") {
  const element = add(parent, "text", { x, y, class: kind });
  element.textContent = text;
  return element;
}

// Shapes of one kind share a path: a browser copes with long paths far better than with many.
const addPath = (parent, kind, shapes) => add(parent, "path", { class: kind, d: shapes.join("") });
const pixel = (value) => Math.round(clamp(value, -1e6, 1e6) * 100) / 100;
const line = (x0, y0, x1, y1) => `M${pixel(x0)} ${pixel(y0)}L${pixel(x1)} ${pixel(y1)}`;
const box = (x0, y0, x1, y1) => `M${pixel(x0)} ${pixel(y0)}H${pixel(x1)}V${pixel(y1)}H${pixel(x0)}Z`;

// A group that shows nothing outside the given rectangle.
function addWindow(parent, x, y, width, height) {
  return add(parent, "svg", { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` });
}

function scale([from, to], start, end) {
  const map = (value) => start + ((value - from) / (to - from)) * (end - start);
  map.invert = (place) => from + ((place - start) / (end - start)) * (to - from);
  return map;
}

const overlaps = (a, b, [low, high]) => Math.max(a, b) >= low && Math.min(a, b) <= high;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `100px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text, size = 11.5) => (ruler.measureText(text).width * size) / 100;

// The longest form of the text that fits, or none.
function fitted(text, width, size) {
  if (width < size) return undefined;
  const forms = [28, 20, 14, 10, 7].map((limit) => shortened(text, limit));
  return forms.find((form) => textWidth(form, size) <= width);
}

function multiples(step, [low, high], offset = 0) {
  const first = Math.ceil((low + offset) / step - 1e-9);
  const count = Math.floor((high + offset) / step) - first + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step - offset);
}

function roundTicks(range, most) {
  const least = (range[1] - range[0]) / most;
  const power = 10 ** Math.floor(Math.log10(least));
  return multiples(power * [1, 2, 5, 10].find((factor) => factor * power >= least), range);
}

const tickLabel = (value) => (value + 0).toLocaleString("en", { maximumFractionDigits: 6 });

// The two ends of a stockpile on the page, drawn in so that a hairline parts those that touch.
function seamed(a, b) {
  const seam = Math.sign(b - a) * Math.min(0.5, Math.abs(b - a) / 10);
  return [a + seam, b - seam];
}
