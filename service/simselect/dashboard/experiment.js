// One experiment's live page.

import { across } from "./across.js";
import { call, pathOf } from "./api.js";
import * as bars from "./bars.js";
import { controls } from "./controls.js";
import { curve } from "./curves.js";
import { $, enable, fill, named } from "./dom.js";
import { count, state } from "./format.js";
import * as glance from "./glance.js";
import { finalists, response } from "./search.js";
import * as tables from "./tables.js";
import { uploader } from "./upload.js";

const PAGE = 20;
const PLOTTED = 10;

export function experimentPage(name, refreshNow, signal) {
  const get = (path, query) => call(pathOf(name) + path, query, { signal });
  const fit = controls(name, refreshNow);
  const curves = [
    curve($("#confidence"), [["Way to the confidence", "progress"], ["Designs ruled out", "ruled_out"]], { range: [0, 1] }, signal),
    curve($("#chances"), [["The very best (PCS)", "apcs_s"], ["Good enough (PGS)", "pgs"]], { range: [0, 1] }, signal),
    curve($("#loss"), [["Expected loss (EOC)", "aeoc_b"]], { distr: 3 }, signal),
  ];
  const showAcross = across(get);
  let [start, total, seen, checkpoints] = [0, 0, "", []];

  function turnTo(place) {
    if (place < 0 || (place && place >= total)) return;
    start = place;
    refreshNow();
  }
  $("#search").oninput = () => turnTo(0);
  $("#previous").onclick = () => turnTo(start - PAGE);
  $("#following").onclick = () => turnTo(start + PAGE);
  fill($("#name"), name);
  uploader($("#upload"), name, refreshNow);

  function showStatus(status) {
    fill($("#state"), state(status));
    $("#state").className = `badge ${status.finish_reason === "failed" ? "bad" : status.state === "paused" || status.warnings.length ? "warn" : "good"}`;
    fill($("#headline"), named(status.headline));
    fill($("#message"), status.message !== status.headline && named(status.message));
    $("#stopping").hidden = !status.confidence;
    $("#posterior").hidden = Boolean(status.confidence);
    $("#paired").hidden = !status.common_random_numbers;
    for (const [id, answer] of Object.entries(glance)) fill($(`#${id}`), answer(status, checkpoints));
    $("#contest").hidden = !status.recommendation;
    $("#searched").hidden = !status.model;
    $("#compared").hidden = status.model?.stage === "search";
    fit(status);
    $("#body").hidden = false;
  }

  function showDesigns(status, top, page, from) {
    const judged = status.model ? top.designs.filter((each) => each.fresh).map((each) => ({ ...each, ...each.fresh })) : top.designs;
    const observed = judged.filter((each) => each.count && each.retired == null);
    const plotted = observed.sort((a, b) => b.in_contention - a.in_contention).slice(0, PLOTTED).sort((a, b) => a.rank - b.rank);
    fill($("#means"), bars.means(plotted));
    fill($("#gaps"), bars.gaps(plotted));
    fill($("#shares"), bars.shares(plotted));
    fill($("#designs"), tables.designs(page.designs, status));
    total = page.total;
    fill($("#shown"), total > 0 && `${count(from + 1)} to ${count(from + page.designs.length)} of ${count(total)}`);
    enable($("#previous"), from);
    enable($("#following"), page.next_cursor);
  }

  return async () => {
    const status = await get("");
    showStatus(status);
    const [search, from] = [$("#search").value, start];
    const now = JSON.stringify([status, search, from]);
    if (now === seen && !status.pending) return showAcross(status);

    const [top, other, { history }, workers, leases, failures, predicted] = await Promise.all([
      get("/designs", { limit: status.model ? 2 * PAGE : PAGE }),
      search || from || status.model ? get("/designs", { limit: PAGE, cursor: from, search }) : null,
      get("/history", { points: 150 }),
      get("/workers"),
      get("/leases", { limit: 50 }),
      get("/failures", { cursor: Math.max(status.failures - 20, 0) }),
      status.model && get("/response"),
    ]);
    seen = now;
    if (predicted) {
      fill($("#response"), response(predicted, status));
      fill($("#finalists"), finalists(top.designs, status));
    }
    checkpoints = history;
    fill($("#distance"), glance.distance(status, history));
    const rivals = (status.model?.finalists.length ?? status.design_count - status.retired_count) - status.select;
    const ruledOut = ({ contender_count: left }) => (left == null ? null : Math.max(1 - (left - status.select) / Math.max(rivals, 1), 0));
    curves.forEach((show) => show(history.map((each) => ({ ...each, ruled_out: ruledOut(each) }))));
    showDesigns(status, top, other ?? top, from);
    for (const [id, page] of Object.entries({ workers, leases, failures })) fill($(`#${id}`), tables[id](page));
    return showAcross(status);
  };
}
