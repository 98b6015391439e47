// A series: its decisions over time, against context and baseline.

import { call } from "./api.js";
import { plotIn } from "./curves.js";
import { $, fill, h, link, named, table } from "./dom.js";
import { count, number, state, time } from "./format.js";
import { recommendation } from "./glance.js";

const SHOWN = 200;
const PLOTTED = 6; // Of parameters, and of context keys.

const pairs = (values) => Object.entries(values).map(([key, value]) => `${key}=${typeof value === "string" ? value : JSON.stringify(value)}`).join(", ");
const advice = (each) => each.decision?.recommendation;
const chosen = (each) => advice(each) ?? each.decision;
const baseline = (each) => each.baseline?.params ?? (advice(each)?.action === "keep" ? advice(each).params : null);

const COLUMNS = [
  ["Experiment", (each) => link(`#/${each.name}`, each.name), "note"],
  ["Created", (each) => time(each.created_at), "note"],
  ["State", (each) => state(each) + (each.deadline_at && !each.decision ? `, until ${time(each.deadline_at)}` : ""), "note"],
  ["Context", (each) => pairs(each.context), "note"],
  ["Baseline", (each) => each.baseline && (each.baseline.design ?? pairs(each.baseline.params)), "note"],
  ["Decision", (each) => each.decision && named([advice(each)?.action, chosen(each).design ?? "none"].filter(Boolean).join(": ")), "note"],
  ["Gain", (each) => number(advice(each)?.gain), "number"],
  ["Its interval", (each) => advice(each)?.interval?.map((end) => number(end)).join(" to "), "number"],
  ["Runs", (each) => count(each.observed), "number"],
];

/** Each is [title, {label: value of an experiment}], for what has a number somewhere. */
function charts(decided) {
  const numeric = (get) => [...new Set(decided.flatMap((each) => Object.entries(get(each) ?? {}).filter(([, value]) => typeof value === "number").map(([key]) => key)))].slice(0, PLOTTED);
  const gain = {
    Gain: (each) => advice(each)?.gain,
    Margin: (each) => each.baseline?.margin,
    "At least": (each) => advice(each)?.interval?.[0],
  };
  return [
    ...(decided.some((each) => advice(each)?.gain != null) ? [["Gain over the baseline", gain]] : []),
    ...numeric((each) => each.decision.params).map((key) => [`Parameter ${key}`, { Best: (each) => each.decision.params?.[key], Baseline: (each) => baseline(each)?.[key] }]),
    ...numeric((each) => each.context).map((key) => [`Context ${key}`, { Value: (each) => each.context[key] }]),
  ];
}

function latest({ decision, decided_by: by }) {
  if (!decision) return h("p.big", "None yet");
  const answer = decision.recommendation ? recommendation(by) : h("p.big", decision.design ?? "No design was selected");
  return [answer, h("p.quiet", "By ", link(`#/${by.name}`, by.name), `, ${time(decision.decided_at)}, after ${count(decision.observed)} runs.`)].flat();
}

export function seriesPage(name, signal) {
  let [drawn, titles, plots] = [new AbortController(), "", []];
  signal.addEventListener("abort", () => drawn.abort());
  fill($("#name"), `Series ${name}`);

  function draw(decided) {
    const wanted = charts(decided);
    if (titles !== (titles = JSON.stringify(wanted.map(([title]) => title)))) {
      drawn.abort();
      drawn = new AbortController();
      $("#plots").replaceChildren(...wanted.map(([title]) => h("section.card", h("h2", title), h("div"))));
      plots = wanted.map(([, lines], at) => plotIn($("#plots").children[at].lastChild, { label: "Created", time: true }, Object.keys(lines), {}, drawn.signal, 170));
    }
    const times = decided.map((each) => Date.parse(each.created_at) / 1000);
    const column = (get) => decided.map(get).map((value) => (typeof value === "number" ? value : null));
    wanted.forEach(([, lines], at) => plots[at].setData([times, ...Object.values(lines).map(column)]));
  }

  return async () => {
    const [series, page] = await Promise.all([
      call(`series/${encodeURIComponent(name)}`, {}, { signal }),
      call("experiments", { series: name, limit: SHOWN }, { signal }),
    ]);
    fill($("#latest"), latest(series));
    fill($("#decisions"), table(COLUMNS, page.experiments, ""));
    fill($("#shown"), page.next_cursor && `The latest ${SHOWN}.`);
    draw(page.experiments.filter((each) => each.decision).sort((a, b) => Date.parse(a.created_at) - Date.parse(b.created_at)));
  };
}
