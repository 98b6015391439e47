// The plots with a row a design.

import { h, named } from "./dom.js";
import { mean, number, percent } from "./format.js";

function placed(kind, from, to) {
  const element = h(`span.${kind}`);
  element.style.left = `${100 * from}%`;
  if (to !== undefined) element.style.width = `${100 * (to - from)}%`;
  return element;
}

const row = (design, marks, figure) => [
  Object.assign(h("span.label", named(design.name)), { title: design.name }),
  h(design.selected ? "span.track.selected" : "span.track", marks),
  h("span.number", figure),
];

/** With `zero`, the axis holds 0 and marks it. */
export function means(designs, zero = false) {
  if (!designs.length) return h("p.quiet", "Shown once results come in.");
  const ends = designs.flatMap((each) => each.interval ?? [each.mean]).concat(zero ? [0] : []);
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const at = (value) => (high > low ? (value - low) / (high - low) : 0.5);
  const marks = (each) => [each.interval && placed("interval", ...each.interval.map(at)), placed("dot", at(each.mean)), zero && placed("mark", at(0))];
  const axis = h("span.axis", [low, high].map((end) => h("span", number(end, high - low))));
  return h("div.bars", designs.flatMap((each) => row(each, marks(each), mean(each))), h("span"), axis);
}

export function shares(designs) {
  if (!designs.length) return h("p.quiet", "Shown once results come in.");
  const top = Math.max(...designs.flatMap((each) => [each.share, each.optimal_share ?? 0]));
  return h("div.bars", designs.flatMap((each) => {
    const known = each.optimal_share != null;
    const marks = [placed("bar", 0, each.share / top), known && placed("mark", each.optimal_share / top)];
    return row(each, marks, percent(each.share) + (known ? ` / ${percent(each.optimal_share)}` : ""));
  }));
}

export function gaps(designs) {
  const behind = designs.filter((each) => each.behind).map((each) => ({ ...each, ...each.behind }));
  return means(behind, true);
}
