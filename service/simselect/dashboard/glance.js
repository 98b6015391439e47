// The three answers at the top of an experiment's page.

import { h, link, named } from "./dom.js";
import { chance, count, counted, duration, interval, mean, number, time } from "./format.js";

export function leader({ best, selected, observed, goal, objective, constraints, message, ended_by }) {
  if (!best) {
    if (observed && message.startsWith("Every design with results is retired")) return [h("p.big.warn", "None is left"), h("p", "Every design with results is retired.")];
    if (ended_by === "deadline" && !observed) return [h("p.big.warn", "No results came"), h("p", "The deadline passed first.")];
    return observed
      ? [h("p.big.warn", "None is feasible"), h("p", "No design meets the constraints on the results so far.")]
      : [h("p.big", "No results yet"), h("p", "Start workers with ", h("code", "simselect work"), ", or upload results.")];
  }
  const others = selected.slice(1, 6).join("; ") + (selected.length > 6 ? "; …" : "");
  const [output, better] = [objective ?? "result", `${goal === "maximize" ? "more" : "less"} is better.`];
  const shown = (best.fresh?.count && best.fresh) || best.predicted || best;
  const basis = shown === best.predicted ? "all runs, by the model" : counted(shown.count, shown === best ? "run" : "fresh run");
  return [
    h("p.big", named(best.name)),
    h("p", `Mean ${output} ${mean(shown)} from ${basis}; ${better}`),
    others && h("p", `Also selected: ${others}`),
    shown.interval && h("p.quiet", `95% interval: ${interval(shown)}.`),
    constraints.length > 0 && h("p.quiet", `Chance that it meets the constraints: ${chance(best.probability_feasible)}.`),
  ];
}

export function sureness({ confidence, measures, indifference, state, best, select, constraints, warnings, model, baseline, procedure, stop }) {
  const subject = select > 1 || constraints.length || !best ? "the selection is right" : "the leader is the best";
  // Finalists that only challenge a baseline leave the pick to the model.
  const believed = model?.stage === "search" || (model && baseline && procedure === "auto" && Object.keys(stop ?? {}).every((key) => key === "pgs"));
  const among = model && !believed ? ` among the ${model.finalists.length} finalists` : "";
  const claim = subject + among + (indifference ? `, give or take ${number(indifference)}` : "");
  const caveat = warnings.length ? `, with ${counted(warnings.length, "warning")}` : "";
  if (believed) {
    if (model.pgs == null) return [h("p.big", "Too early to say"), h("p", "The search has tried too few designs.")];
    return [
      h("p.big", `A belief of ${chance(model.pgs)}${caveat}`),
      h("p", `That ${claim}.`),
      h("p.quiet", "This is the model's belief, not an error rate.", confidence && " The confidence is judged once there are finalists."),
    ];
  }
  if (confidence) {
    const level = `${Number((100 * confidence.target).toPrecision(12))}% confidence`;
    const verdict = confidence.reached ? "reached" : state === "finished" ? "not reached" : "not yet reached";
    return [
      h(confidence.reached && !warnings.length ? "p.big.good" : "p.big.warn", `${level} ${verdict}${confidence.reached ? caveat : ""}`),
      h("p", confidence.reached ? `That ${claim}.` : `${counted(confidence.contender_count, "design")} still in contention.`),
      h("p.quiet", confidence.basis === "proved" ? "This level is proved." : "This level is measured in studies, not proved.", ` It assumes: ${confidence.assumes}`),
    ];
  }
  if (!measures) return [h("p.big", "Too early to say"), h("p", "Every design needs two runs first.")];
  return [
    h("p.big", `${chance(measures.pgs)} or more${caveat}`),
    h("p", `The chance that ${claim}.`),
    h("p.quiet", `A cautious estimate from the runs so far, not an error rate: stopping when it first looks high is right less often.`),
  ];
}

export function warnings(status) {
  return status.warnings.map(({ message, designs }) => h("p.notice.warn", h("strong", "Warning: "), message, h("br"), h("span.quiet", designs.join("; "))));
}

/** Seconds until `rest` more runs are made at the recent pace, or until the deadline. */
function remaining({ observed, pending, state, deadline_at: due }, rest, history) {
  const [last, now] = [history.at(-1), Date.now()];
  const first = history.findLast((each) => each.observed <= 0.7 * observed) ?? history[0];
  const span = last && Date.parse(last.recorded_at) - Date.parse(first.recorded_at);
  const paced = state === "running" && pending && span > 0 ? (rest * span) / (last.observed - first.observed) : Infinity;
  return Math.min(paced, due && state !== "finished" ? Math.max(Date.parse(due) - now, 0) : Infinity) / 1000;
}

export function distance(status, history = []) {
  const { confidence, observed, pending, budget, state, failures, stop, deadline_at: due } = status;
  const needed = confidence?.reached ? null : confidence?.runs_needed;
  const left = budget == null ? null : Math.max(budget - observed, 0);
  const rest = Math.min(needed ?? Infinity, left ?? Infinity);
  let headline = stop ? "Until the stop is met" : due ? "Until the deadline" : "No end is set";
  if (state === "finished") headline = "Finished";
  else if (rest === left) headline = `${stop ? "At most " : ""}${counted(rest, "run")} left`;
  else if (rest === needed) headline = `About ${counted(Number(rest.toPrecision(2)), "more run")}`;
  const value = state === "finished" ? 1 : observed / (observed + rest);
  const seconds = remaining(status, rest, history);
  const short = needed != null && (state === "finished" || needed > (left ?? Infinity));
  return [
    h("p.big", headline),
    Object.assign(h("progress"), { value, ariaLabel: "Progress" }),
    h("p", `${counted(observed, "run")} spent`, budget && ` of ${count(budget)}`, `, ${count(pending)} running`, failures > 0 && `, ${count(failures)} failed`, "."),
    seconds < Infinity && h("p", `Time remaining: about ${duration(seconds)}.`),
    short && h("p.warn", `The confidence needs roughly ${counted(needed, "more run")}.`),
  ];
}

/** Once there is a decision, this is its own, which late results never move. */
export function recommendation({ decision, recommendation: standing, baseline }) {
  const advice = decision?.recommendation ?? standing;
  if (!advice) return [];
  const ends = advice.interval ? ` (${interval(advice)})` : "";
  return [
    h("p.big", `${advice.action === "switch" ? "Switch to" : "Keep"} ${advice.design}${decision ? "" : ", so far"}`),
    h("p", advice.gain == null ? "There are too few runs to compare." : `${advice.challenger} gains ${number(advice.gain)}${ends} over the baseline.`, ` The margin is ${number(baseline.margin)}.`),
  ];
}

export function occasion({ series, context, deadline_at: due }) {
  return [
    series && ["Series ", link(`#/series/${series}`, series), ". "],
    Object.keys(context).length > 0 && `Context ${JSON.stringify(context)}. `,
    due && `Deadline ${time(due)}.`,
  ].flat();
}
