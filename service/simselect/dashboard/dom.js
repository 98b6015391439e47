// Building the page. Text only ever becomes text nodes, so no name can turn into markup.

export const $ = (selector, root = document) => root.querySelector(selector);

export const template = (id) => $(`template#${id}`).content.cloneNode(true);

export function h(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...children.flat(2).filter((each) => each != null && each !== false));
  return element;
}

const broken = (part) => part.split(/(?<=[_/=])/).flatMap((piece, at) => (at ? [h("wbr"), piece] : [piece]));

/** Text whose long names wrap after their commas, or failing that between their words. */
export const named = (text) =>
  h("span", text.split(/( )/).flatMap((word) => (word.length < 20 ? [word] : word.split(/(?<=,)/).map((part) => h(/[^_/=]{30}/.test(part) ? "span.part.endless" : "span.part", broken(part))))));

export const link = (href, text) => Object.assign(h("a", text), { href });

/** Replace an element's content if it differs, keeping the keyboard's place. */
export function fill(element, ...children) {
  const fresh = h("div", ...children);
  // What the reader has unfolded is no difference.
  if (fresh.innerHTML === element.innerHTML.replaceAll('<details open="">', "<details>")) return;
  const focused = element.contains(document.activeElement) && document.activeElement.href;
  element.replaceChildren(...fresh.childNodes);
  [...element.querySelectorAll("a")].find((each) => each.href === focused)?.focus();
}

export function say(element, text) {
  element.hidden = !text;
  fill(element, text);
}

/** `disabled` itself would drop the keyboard's focus. */
export const enable = (button, on) => button.setAttribute("aria-disabled", !on);

/** A column is [heading, cell from a row, class]. */
export function table(columns, rows, empty) {
  if (!rows.length) return h("p.quiet", empty);
  const cell = (tag, kind, content) => h(kind ? `${tag}.${kind}` : tag, content ?? "–");
  const line = (row) => columns.map(([name, get, kind]) => {
    const element = cell("td", kind, get(row));
    element.dataset.label = name; // On a phone, a row is a block and each cell has its heading.
    return element;
  });
  return h(
    "table.rows",
    h("thead", h("tr", columns.map(([name, , kind]) => cell("th", kind, name)))),
    h("tbody", rows.map((row) => h(row.selected ? "tr.selected" : "tr", line(row)))),
  );
}
