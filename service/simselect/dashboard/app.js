// Choosing the page, and keeping it fresh.

import { call, token } from "./api.js";
import { $, fill, say, template } from "./dom.js";
import { experimentPage } from "./experiment.js";
import { listPage } from "./list.js";
import { seriesPage } from "./series.js";

const main = $("main");
let leave = new AbortController();

function signIn() {
  leave.abort();
  say($("#trouble"), token.get() && "That token is not valid, or was revoked.");
  token.set(null);
  showRole("");
  main.replaceChildren(template("sign-in"));
  $("input", main).focus();
  $("form", main).onsubmit = (event) => {
    event.preventDefault();
    token.set(event.target.token.value.trim());
    route();
  };
}

function showRole(role) {
  document.body.dataset.role = role;
  fill($("#role"), token.get() && `signed in as ${role}`);
  $("#sign-out").hidden = !token.get();
}

async function route() {
  leave.abort();
  const { signal } = (leave = new AbortController());
  const name = location.hash.slice(2);
  let wake = () => {};
  let hurry = true;
  let role = null;
  const refreshNow = () => {
    hurry = true;
    wake();
  };
  document.title = name ? `${name} · simselect` : "simselect";
  const series = name.match(/^series\/(.+)/)?.[1];
  main.replaceChildren(template(series ? "series" : name ? "experiment" : "list"));
  main.focus();
  const refresh = series ? seriesPage(series, signal) : name ? experimentPage(name, refreshNow, signal) : listPage(refreshNow, signal);

  while (!signal.aborted) {
    const began = performance.now();
    const due = hurry || !document.hidden;
    hurry = false;
    try {
      if (!role) showRole((role = (await call("me", {}, { signal })).role));
      if (due) await refresh();
      say($("#trouble"), null);
    } catch (error) {
      if (signal.aborted) return;
      if (error.status === 401) return signIn();
      say($("#trouble"), error.message + (error.status < 500 ? "" : " Trying again; figures may be out of date."));
    }
    // Watching a huge experiment takes at most a fifth of the server's time.
    const pause = Math.min(Math.max(1000, 4 * (performance.now() - began)), 10_000);
    if (!hurry) await new Promise((resolve) => setTimeout((wake = resolve), pause));
  }
}

$("#sign-out").onclick = () => {
  token.set(null);
  route();
};
addEventListener("hashchange", route);
route();
