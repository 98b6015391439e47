// Numbers and times for people.

export const count = (value) => value?.toLocaleString("en");

export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** With enough digits to tell apart values that are `spread` apart. */
export function number(value, spread, least = 4) {
  if (value == null) return "–";
  const needed = spread > 0 ? Math.ceil(Math.log10(Math.abs(value) / spread)) + 2 : 0;
  const text = value.toPrecision(Math.min(Math.max(needed, least), 15));
  return spread > 0 && !text.includes("e") ? text : String(Number(text));
}

export const mean = (output) =>
  number(output?.mean, output?.interval && output.interval[1] - output.interval[0]);

export const interval = ({ interval: ends }) =>
  ends && ends.map((end) => number(end, ends[1] - ends[0])).join(" to ");

export const percent = (value) => (value == null ? "–" : `${(100 * value).toFixed(1)}%`);

/** Rounded down, so that no estimate reads as certainty. */
export const chance = (value) =>
  value == null ? "–" : percent(Math.min(Math.floor(1000 * value) / 1000, 0.999));

export const time = (text) => new Date(text).toLocaleString();

export const state = (status) =>
  status.finish_reason ? `${status.state}: ${status.ended_by}` : status.state;

export function duration(seconds) {
  const [size, unit] = [[86400, "day"], [3600, "hour"], [60, "minute"]].find(([each]) => seconds >= 1.5 * each) ?? [1, "second"];
  return counted(Math.max(Math.round(seconds / size), 1), unit);
}
