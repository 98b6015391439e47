// The plots across designs: a heat map, and the objective against each constraint.

import { h, named } from "./dom.js";
import { counted, mean, number } from "./format.js";

const CELLS = 16; // On each side. More values than that are gathered into stretches.
const text = (value) => (typeof value === "string" ? value : JSON.stringify(value));
const value = (design) => design.predicted?.mean ?? design.mean;

/** The parameters in which designs differ, those with the most values first. */
export function varying(designs) {
  const keys = [...new Set(designs.flatMap((each) => Object.keys(each.params)))];
  const size = (key) => new Set(designs.map((each) => text(each.params[key]))).size;
  return keys.map((key) => [key, Math.min(size(key), CELLS)]).filter(([, count]) => count > 1).sort((a, b) => b[1] - a[1]).map(([key]) => key);
}

function side(designs, key) {
  const values = [...new Map(designs.map((each) => [text(each.params[key]), each.params[key]])).values()];
  const numeric = values.every((each) => typeof each === "number");
  const order = numeric ? values.sort((a, b) => a - b) : values.slice(0, CELLS).sort();
  const size = Math.ceil(order.length / CELLS);
  const places = new Map(order.map((each, at) => [text(each), Math.floor(at / size)]));
  const shown = (each) => (numeric ? String(Number(each.toPrecision(6))) : text(each) ?? "–");
  const labels = order.filter((_, at) => at % size === 0).map((each) => shown(each) + (size > 1 ? "…" : ""));
  return { labels, place: (design) => places.get(text(design.params[key])) };
}

/** `designs` come best first, so each cell shows the best that it holds. */
export function heatMap(designs, across, down, { goal, constraints }) {
  const known = designs.filter((each) => value(each) != null && each.retired == null);
  if (!known.length) return h("p.quiet", "Shown once results come in.");
  const [x, y, cells] = [side(known, across), side(known, down), new Map()];
  for (const each of known.toReversed()) cells.set(`${x.place(each)},${y.place(each)}`, each);
  const values = [...cells.values()].map(value).sort((a, b) => (goal === "maximize" ? a - b : b - a));
  function cell(design) {
    if (!design) return h("td");
    const outside = design.probability_feasible != null && design.probability_feasible < 0.5;
    const element = h(`td${design.selected ? ".selected" : ""}${outside ? ".outside" : ""}`, number(value(design), Math.abs(values.at(-1) - values[0]) / 2, 3));
    element.style.setProperty("--heat", values.lastIndexOf(value(design)) / Math.max(values.length - 1, 1));
    element.title = `${design.name}: ${mean(design.predicted ?? design)}, ${counted(design.count, "run")}`;
    return element;
  }
  const row = (label, at) => h("tr", h("th", label), x.labels.map((_, column) => cell(cells.get(`${column},${at}`))));
  return [
    h("p", h("strong", named(across)), " across, ", h("strong", named(down)), " down."),
    h("table.heat", h("thead", h("tr", h("th"), x.labels.map((each) => h("th", each)))), h("tbody", y.labels.map(row))),
    h("p.quiet", "Stronger colour is better, and the selected design has a frame.", constraints.length > 0 && " Struck-out designs look beyond a limit.", known.length > cells.size && " Each cell shows the best of its designs."),
  ];
}

function scale(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = (high - low) / 20 || 1;
  return { ends: [low, high].map((end) => number(end, high - low, 3)), at: (each) => `${(100 * (each - low + room)) / (high - low + 2 * room)}%` };
}

export function tradeOff(designs, { output, min, max }, objective) {
  const known = designs.filter((each) => each.count && each.retired == null && Object.hasOwn(each.outputs, output));
  if (!known.length) return h("p.quiet", "Shown once results come in.");
  const limits = [min, max].filter((each) => each != null);
  const [x, y] = [scale([...known.map((each) => each.outputs[output].mean), ...limits]), scale(known.map((each) => each.mean))];
  function placed(kind, style, title = "") {
    const element = Object.assign(h(kind), { title });
    Object.assign(element.style, style);
    return element;
  }
  const dot = (each) => placed(each.selected ? "span.dot.selected" : "span.dot", { left: x.at(each.outputs[output].mean), bottom: y.at(each.mean) },
    `${each.name}: ${objective} ${mean(each)}, ${output} ${mean(each.outputs[output])}`);
  const beyond = [min != null && placed("span.beyond", { left: 0, width: x.at(min) }), max != null && placed("span.beyond", { left: x.at(max), right: 0 })];
  const rule = [min != null && `at least ${min}`, max != null && `at most ${max}`].filter(Boolean).join(" and ");
  return h("figure.trade",
    h("figcaption", h("strong", named(objective)), " (up) against ", h("strong", named(output)), ` (across), which must be ${rule}; beyond that is shaded.`),
    h("div.scale", y.ends.toReversed().map((end) => h("span", end))),
    h("div.field", beyond, known.toReversed().map(dot)),
    h("span"), h("div.axis", x.ends.map((end) => h("span", end))));
}
