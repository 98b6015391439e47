// Line plots.

import { h } from "./dom.js";
import { count, number } from "./format.js";

const colour = (name) => () => getComputedStyle(document.body).getPropertyValue(name);

/** `x` is the first axis' series. The plot follows its place's width until `signal`. */
export function plotIn(place, x, labels, scale, signal, height = 190) {
  const size = () => ({ width: place.clientWidth, height });
  const axis = { stroke: colour("--quiet"), grid: { stroke: colour("--line"), width: 1 }, ticks: { show: false } };
  const tick = (value) => (value == null ? null : value > 0 && (value < 1e-2 || value >= 1e5) ? value.toExponential(0) : number(value));
  const plot = new uPlot({
    ...size(),
    scales: { x: { time: Boolean(x.time) }, y: scale },
    padding: [10, x.time ? 50 : 20, 0, 0],
    cursor: { drag: { x: false } },
    axes: [{ ...axis, size: x.time ? 46 : 30, space: x.time ? 130 : 70 }, { ...axis, size: 56, space: 34, values: (_, ticks) => ticks.map(tick) }],
    series: [
      x,
      ...labels.map((label, at) => ({
        label, width: at > 1 ? 1 : 2, stroke: colour(["--lead", "--warn"][at] ?? "--quiet"), dash: at ? [6, 4] : [],
        value: (_, value) => number(value),
      })),
    ],
  }, [], place);
  const watcher = new ResizeObserver(() => plot.setSize(size()));
  watcher.observe(place);
  signal.addEventListener("abort", () => {
    watcher.disconnect();
    plot.destroy();
  });
  return plot;
}

/** `lines` are [label, field of a checkpoint or of its measures]. Returns a function that shows a history. */
export function curve(place, lines, scale, signal) {
  const empty = place.appendChild(h("p.quiet"));
  const runs = { label: "Runs", value: (_, value) => count(value) ?? "–" };
  const plot = plotIn(place, runs, lines.map(([label]) => label), scale, signal);

  // A logarithmic axis has no room for 0, and little use for what is all but 0.
  const shown = (value) => (scale.distr && !(value > 1e-20) ? null : value);
  return (history) => {
    const points = history.filter((each) => each.measures);
    const columns = lines.map(([, key]) => points.map((each) => shown(each[key] ?? each.measures[key])));
    empty.hidden = columns[0].some((value) => value != null);
    empty.textContent = points.length ? "Nothing to draw so far." : "Shown once every design has two runs.";
    plot.root.hidden = !empty.hidden;
    if (empty.hidden) plot.setData([points.map((each) => each.observed), ...columns]);
  };
}
