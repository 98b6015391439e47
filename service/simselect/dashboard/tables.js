// The tables of an experiment's page.

import { h, named, table } from "./dom.js";
import { chance, count, interval, mean, percent, time } from "./format.js";

function standing(design, model) {
  if (design.retired != null) return `retired: ${design.retired}`;
  if (design.selected) return "selected";
  if (model && !design.fresh) return "";
  return design.in_contention == null ? "" : design.in_contention ? "in contention" : "ruled out";
}

const limit = ({ output, min, max }) =>
  [min != null && `${min} ≤`, output, max != null && `≤ ${max}`].filter(Boolean).join(" ");

export function designs(rows, { constraints, objective, model }) {
  const keys = (field) => [...new Set(rows.flatMap((each) => Object.keys(each[field])))].slice(0, 20);
  const own = (object, key) => (Object.hasOwn(object, key) ? object[key] : null);
  const text = (value) => (typeof value === "string" || value == null ? value : JSON.stringify(value));
  const output = (title, name) => [title, (each) => mean(own(each.outputs, name)), "number"];
  const judged = [objective ?? "value", ...constraints.map((each) => each.output)];
  return table([
    ["Rank", (each) => count(each.rank), "number"],
    ["Design", (each) => named(each.name), "text"],
    ["Standing", (each) => standing(each, model), "note"],
    ...(model ? [["Predicted", (each) => mean(each.predicted), "number"]] : []),
    ["Mean", mean, "number"],
    ["95% interval", interval, "number"],
    ["Runs", (each) => count(each.count), "number"],
    ["Share", (each) => percent(each.share), "number"],
    ...constraints.map((each) => output(limit(each), each.output)),
    ...(constraints.length ? [["Feasible", (each) => chance(each.probability_feasible), "number"]] : []),
    ...keys("params").filter((key) => !rows.every((each) => each.name.includes(`${key}=`))).map((key) => [key, (each) => text(own(each.params, key)), "number"]),
    ...keys("outputs").filter((name) => !judged.includes(name)).map((name) => output(name, name)),
  ], rows, "No design matches.");
}

const WORKER = ["Worker", (each) => each.worker ?? "unnamed", "note"];
const RUN = [["Design", (each) => named(each.design), "text"], ["Replication", (each) => count(each.replication), "number"]];
const more = (page) => page.next_cursor && h("p.quiet", "There are more; the API lists them all.");

export const workers = (page) => [
  table([
    WORKER,
    ["Running", (each) => count(each.pending), "number"],
    ["Recent results", (each) => count(each.recent_observations), "number"],
    ["Last seen", (each) => time(each.last_seen), "note"],
  ], page.workers, "No worker has been seen lately."),
  more(page),
];

export const leases = (page) => [
  table([...RUN, WORKER, ["Expires", (each) => time(each.expires_at), "note"]], page.leases, "None is out."),
  more(page),
];

function reason(text) {
  const [cause, ...evidence] = text.split("\n");
  return evidence.length ? h("details", h("summary", cause), h("pre", evidence.join("\n"))) : cause;
}

export const failures = (page) =>
  table([
    ["When", (each) => time(each.failed_at), "note"],
    ...RUN,
    ["Seed", (each) => each.seed, "number"],
    WORKER,
    ["Reason", (each) => reason(each.reason), "text"],
  ], [...page.failures].reverse(), "No run has failed.");
