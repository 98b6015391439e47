// The list of experiments.

import { call } from "./api.js";
import { $, enable, fill, link, named, table } from "./dom.js";
import * as format from "./format.js";
import { uploader } from "./upload.js";

const COLUMNS = [
  ["Name", (each) => link(`#/${each.name}`, each.name), "note"],
  ["State", format.state, "note"],
  ["Best", (each) => each.best && [named(each.best), each.state !== "finished" && " (so far)"], "text"],
  ["Designs", (each) => format.count(each.design_count), "number"],
  ["Runs", (each) => format.count(each.observed), "number"],
  ["Budget", (each) => format.count(each.budget), "number"],
  ["Running", (each) => format.count(each.pending), "number"],
  ["Series", (each) => each.series && link(`#/series/${each.series}`, each.series)],
  ["Created", (each) => format.time(each.created_at), "note"],
];
const EMPTY = "No experiments yet. Make one with “simselect create”, from the API docs, or by uploading results.";

export function listPage(refreshNow, signal) {
  const cursors = [""];
  let older = null;
  $("#older").onclick = () => {
    if (older) cursors.push(older);
    older = null;
    refreshNow();
  };
  $("#newer").onclick = () => {
    if (cursors.length > 1) cursors.pop();
    refreshNow();
  };
  uploader($("#upload"), null, refreshNow);

  return async () => {
    const page = await call("experiments", { limit: 50, cursor: cursors.at(-1) }, { signal });
    older = page.next_cursor;
    fill($("#experiments"), table(COLUMNS, page.experiments, EMPTY));
    $("#pages").hidden = !older && cursors.length === 1;
    enable($("#older"), older);
    enable($("#newer"), cursors.length > 1);
  };
}
