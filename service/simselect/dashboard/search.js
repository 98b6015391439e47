// A search's part of an experiment's page.

import { h, named, table } from "./dom.js";
import { count, counted, interval, mean, number } from "./format.js";

const text = (value) => (typeof value === "string" ? value : JSON.stringify(value));

function mark(kind, low, high) {
  const element = h(`span.${kind}`);
  element.style.bottom = `${100 * low}%`;
  if (high !== undefined) element.style.height = `${100 * (high - low)}%`;
  return element;
}

function profile({ name, ordered, points }, best, at, ends, most) {
  const column = ({ value, predicted, runs }) => {
    const marks = predicted && [mark("interval", ...predicted.interval.map(at)), mark("dot", at(predicted.mean))];
    const own = text(value) === text(best?.params[name]);
    const element = h(own ? "div.column.selected" : "div.column", h("div.above", marks), h("div.below", mark("bar", 0, runs / most)));
    element.title = `${name} = ${text(value)}: ${predicted ? `${mean(predicted)} (${interval(predicted)})` : "no usable design found"}; ${counted(runs, "run")}`;
    return element;
  };
  const labelled = points.length <= 6 || !ordered ? points : [points[0], points.at(-1)];
  const labels = h(labelled === points ? "div.axis.each" : "div.axis", labelled.map((each) => h("span", text(each.value))));
  const scale = h("div.scale", [...ends].reverse().map((end) => h("span", number(end, ends[1] - ends[0]))), h("span", "runs"));
  const caption = h("figcaption", h("strong", name), best && Object.hasOwn(best.params, name) && ` = ${text(best.params[name])} in the leader`);
  return h("figure.profile", caption, scale, h("div.columns", points.map(column)), h("span"), labels);
}

export function response({ parameters }, { best }) {
  const points = parameters.flatMap((each) => each.points);
  const known = points.map((each) => each.predicted).filter(Boolean);
  if (!known.length) return h("p.quiet", "Shown once results come in.");
  // One scale for all, so that a parameter that does not matter looks flat.
  const spanned = [...known.map((each) => each.mean), ...(best?.predicted?.interval ?? [])];
  const [low, high] = [Math.min(...spanned), Math.max(...spanned)];
  const at = (value) => (high > low ? Math.min(Math.max((value - low) / (high - low), 0), 1) : 0.5);
  return parameters.map((each) => profile(each, best, at, [low, high], Math.max(1, ...each.points.map(({ runs }) => runs))));
}

export function finalists(designs, { model, procedure, stop }) {
  const planned = procedure !== "auto" || Object.keys(stop ?? {}).some((key) => key !== "pgs");
  return table([
    ["Design", (each) => named(each.name), "text"],
    ["Fresh runs", (each) => count(each.fresh.count), "number"],
    ["Their mean", (each) => mean(each.fresh), "number"],
    ["95% interval", (each) => interval(each.fresh), "number"],
    ["Predicted", (each) => mean(each.predicted), "number"],
    ["Standing", (each) => (each.selected ? "selected" : each.in_contention === false ? "ruled out" : "in contention")],
  ], designs.filter((each) => each.fresh && each.retired == null && model.finalists.includes(each.name)),
  planned ? "None are chosen yet." : "There are none: the model guides every run. A confidence stop or a named procedure would end in finalists.");
}
