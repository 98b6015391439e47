// Pausing, resuming, setting the budget and downloading.

import { call, download, pathOf } from "./api.js";
import { $, fill, say } from "./dom.js";

/** Returns a function that fits the controls to a status. */
export function controls(name, done) {
  const [pause, form, refusal] = [$("#pause"), $("#budget"), $("#refusal")];
  const attempt = (work) => work.then(() => say(refusal, null), (error) => say(refusal, error.message)).then(done);
  const change = (changes) => attempt(call(pathOf(name), {}, { method: "PATCH", body: JSON.stringify(changes) }));
  form.onsubmit = (event) => {
    event.preventDefault();
    change({ budget: form.elements.budget.valueAsNumber });
  };
  for (const button of document.querySelectorAll("[data-content]")) {
    button.onclick = () => attempt(download(name, button.dataset.content, button.dataset.format));
  }
  return ({ state, finish_reason, budget }) => {
    fill(pause, state === "running" ? "Pause" : "Resume");
    pause.hidden = state === "finished" && !["failed", "cancelled"].includes(finish_reason);
    pause.onclick = () => change({ pause: state === "running" });
    form.elements.budget.placeholder = budget ?? "none";
  };
}
