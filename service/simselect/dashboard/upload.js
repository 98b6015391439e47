// Uploading files, and saying what was understood of them.

import { call, pathOf } from "./api.js";
import { $, enable, fill, h, link, template } from "./dom.js";
import { count, counted } from "./format.js";

function understood(file) {
  const lines = [
    `${file.layout}: ${counted(file.design_count, "design")}, ${counted(file.observations, "observation")}`,
    Object.entries(file.counts).slice(0, 12).map(([name, runs]) => `${name} (${count(runs)})`).join(", "),
    file.duplicates && `${count(file.duplicates)} were imported before, and are not counted again`,
    ...file.notes,
    ...file.skipped.map((each) => `skipped ${count(each.count)}: ${each.reason} (line ${each.lines.join(", ")})`),
  ];
  return h("div", h("strong", file.file), h("ul", lines.filter(Boolean).map((line) => h("li", line))));
}

/** With no `name`, the form asks for a new experiment's. */
export function uploader(place, name, done) {
  place.append(template("uploader"));
  const [form, outcome] = [$("form", place), $(".outcome", place)];
  if (name) form.querySelectorAll("[data-new]").forEach((each) => each.remove());

  form.onsubmit = async (event) => {
    event.preventDefault();
    const [body, query, target] = [new FormData(), [], name ?? form.elements.experiment.value];
    for (const [key, value] of new FormData(form)) {
      if (key === "file") body.append(key, value);
      else if (key !== "experiment") query.push(...value.split(/\r?\n/).filter(Boolean).map((each) => [key, each]));
    }
    fill(outcome, h("p", "Importing…"));
    enable($("button", form), false);
    try {
      const answer = await call(`${pathOf(target)}/import`, query, { method: "POST", body });
      const recorded = `Recorded ${counted(answer.recorded, "observation")} in `;
      fill(outcome, h("p.good", recorded, link(`#/${target}`, target), "."), answer.files.map(understood));
      done();
    } catch (error) {
      fill(outcome, h("p.bad", error.status < 500 && "Nothing was imported. ", error.message));
      $("details", form).open ||= error.status === 422;
    }
    enable($("button", form), true);
  };
}
