// Small tools for SVG. Text only ever enters the page as text nodes.

import type { Range } from "./data";
import { clamp } from "./spans";
import { shortened } from "./wording";

export interface Point {
  x: number;
  y: number;
}
export type Ends = [x0: number, y0: number, x1: number, y1: number];
export type Scale = ((value: number) => number) & { invert: (place: number) => number };

export function add(
  parent: Element,
  tag: string,
  attributes: Record<string, string | number> = {},
): Element {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return parent.appendChild(element);
}

export function addText(
  parent: Element,
  x: number,
  y: number,
  text: string | number,
  kind = "",
  size?: number,
) {
  add(parent, "text", { x, y, class: kind, ...(size && { "font-size": size }) }).textContent =
    String(text);
}

// Shapes of one kind share a path: a browser copes with long paths far better than with many.
export const addPath = (parent: Element, kind: string, shapes: string[]) =>
  add(parent, "path", { class: kind, d: shapes.join("") });
export const pixel = (value: number) => Math.round(clamp(value, -1e6, 1e6) * 100) / 100;
export const line = (...[x0, y0, x1, y1]: Ends) =>
  `M${pixel(x0)} ${pixel(y0)}L${pixel(x1)} ${pixel(y1)}`;
export const box = (...[x0, y0, x1, y1]: Ends) =>
  `M${pixel(x0)} ${pixel(y0)}H${pixel(x1)}V${pixel(y1)}H${pixel(x0)}Z`;

/** A group that shows nothing outside the given rectangle. */
export function addWindow(parent: Element, x: number, y: number, width: number, height: number) {
  return add(parent, "svg", { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` });
}

export function scale([from, to]: Range, start: number, end: number): Scale {
  const map = (value: number) => start + ((value - from) / (to - from)) * (end - start);
  map.invert = (place: number) => from + ((place - start) / (end - start)) * (to - from);
  return map;
}

const ruler = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
ruler.font = `100px ${getComputedStyle(document.body).fontFamily}`;
export const textWidth = (text: string, size = 11.5) =>
  (ruler.measureText(text).width * size) / 100;
export const widest = (texts: string[], size: number) =>
  texts.reduce((most, text) => Math.max(most, textWidth(text, size)), 0);

/** The longest form of the text that fits, or none. */
export function fitted(text: string, width: number, size: number): string | undefined {
  if (width < size) return undefined;
  const forms = new Set([28, 20, 14, 10, 7].map((limit) => shortened(text, limit)));
  return [...forms].find((form) => textWidth(form, size) <= width);
}

/** The two ends of a stockpile on the page, drawn in so that a hairline parts those that touch. */
export function seamed(a: number, b: number): Range {
  const seam = Math.sign(b - a) * Math.min(0.5, Math.abs(b - a) / 10);
  return [a + seam, b - seam];
}
