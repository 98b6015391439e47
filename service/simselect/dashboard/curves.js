// The plots against runs spent.

import { h } from "./dom.js";
import { count, number } from "./format.js";

const colour = (name) => () => getComputedStyle(document.body).getPropertyValue(name);

/** `lines` are [label, measure]. Returns a function that shows a history. */
export function curve(place, lines, scale, signal) {
  const size = () => ({ width: place.clientWidth, height: 190 });
  const axis = { stroke: colour("--quiet"), grid: { stroke: colour("--line"), width: 1 }, ticks: { show: false } };
  const tick = (value) => (value == null ? null : value > 0 && (value < 1e-3 || value >= 1e5) ? value.toExponential(0) : number(value));
  const empty = place.appendChild(h("p.quiet"));
  const plot = new uPlot({
    ...size(),
    scales: { x: { time: false }, y: scale },
    cursor: { drag: { x: false } },
    axes: [{ ...axis, size: 30, space: 70 }, { ...axis, values: (_, ticks) => ticks.map(tick) }],
    series: [
      { label: "Runs", value: (_, value) => count(value) ?? "–" },
      ...lines.map(([label], at) => ({
        label, width: 2, stroke: colour(at ? "--warn" : "--lead"), dash: at ? [6, 4] : [],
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

  // A logarithmic axis has no room for 0, and little use for what is all but 0.
  const shown = (value) => (scale.distr && !(value > 1e-20) ? null : value);
  return (history) => {
    const points = history.filter((each) => each.measures);
    const columns = lines.map(([, key]) => points.map((each) => shown(each.measures[key])));
    empty.hidden = columns[0].some((value) => value != null);
    empty.textContent = points.length ? "Nothing to draw so far." : "Shown once every design has two runs.";
    plot.root.hidden = !empty.hidden;
    if (empty.hidden) plot.setData([points.map((each) => each.observed), ...columns]);
  };
}
