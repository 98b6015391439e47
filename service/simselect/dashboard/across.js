// The part of an experiment's page that plots many designs.

import { $, fill, h } from "./dom.js";
import { count } from "./format.js";
import { heatMap, tradeOff, varying } from "./maps.js";

const MOST = 1000;
const EVERY_MS = 5000; // So many designs are costly to list.

/** Returns a function that brings the plots up to a status. */
export function across(get) {
  const choices = [$("#map-across"), $("#map-down")];
  let [page, status, fetchedAt, seen] = [null, null, -Infinity, ""];

  function draw() {
    const keys = varying(page.designs);
    choices.forEach((choice, at) => {
      const kept = keys.includes(choice.value) ? choice.value : keys[at];
      fill(choice, keys.map((key) => Object.assign(h("option", key), { value: key })));
      choice.value = kept;
    });
    if (choices[0].value === choices[1].value) choices[1].value = keys.find((key) => key !== choices[0].value);
    $("#mapped").hidden = keys.length < 2;
    $("#map-choices").hidden = keys.length < 3;
    const part = page.next_cursor && h("p.quiet", `Of the best ${count(MOST)} designs.`);
    if (keys.length > 1) fill($("#map"), heatMap(page.designs, choices[0].value, choices[1].value, status), part);
    $("#traded").hidden = !status.constraints.length;
    fill($("#trades"), status.constraints.map((each) => tradeOff(page.designs, each, status.objective)), part && part.cloneNode(true));
  }
  for (const each of choices) each.onchange = draw;

  return async (latest) => {
    const now = JSON.stringify([latest.observed, latest.design_count, latest.retired_count, latest.selected]);
    const hasty = latest.design_count > 100 && performance.now() - fetchedAt < EVERY_MS;
    if (now === seen || (hasty && latest.state === "running")) return;
    [page, status, fetchedAt, seen] = [await get("/designs", { limit: MOST }), latest, performance.now(), now];
    draw();
  };
}
