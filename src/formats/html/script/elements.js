// The pieces that the page is built from. Text only ever enters it as text nodes.

/** @typedef {Node | string | false | null | undefined | Content[]} Content */

/** How many rows or cards are shown before more are asked for. */
const PAGE_SIZE = 100;

/** @type {(id: string) => HTMLElement} */
const byId = (id) => document.getElementById(id);

/** @type {(text: string) => string} */
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(count: number) => string} */
const grouped = (count) => count.toLocaleString("en-US");

/** @type {<T extends Element>(parent: T, content: Content) => T} */
function fill(parent, content) {
  for (const child of [content].flat(Infinity)) if (child) parent.append(child);
  return parent;
}

/**
 * An element, from its tag and classes as in `span.badge.good`.
 * @type {(selector: string, ...content: Content[]) => HTMLElement}
 */
function make(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  return fill(element, content);
}

/** @type {(element: HTMLElement, attributes: Record<string, unknown>) => HTMLElement} */
function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  return element;
}

/** @type {(kind: string, label: string, act: () => void) => HTMLElement} */
const button = (kind, label, act) => Object.assign(make(`button.${kind}`, label), { onclick: act });

/** @type {(label: string, part: Part | undefined) => Content} */
const partLink = (label, part) => (part ? button("link", label, () => goToPart(part)) : label);

/** @type {(status: string) => Content} */
function badge(status) {
  const good = /^(production|approved?|released|completed|implemented|active|add)$/i;
  const bad = /^(obsolete|inactive|disqualified|reject(ed)?|cancell?ed|delete)$/i;
  const tone = good.test(status) ? ".good" : bad.test(status) ? ".bad" : "";
  return status && make(`span.badge${tone}`, status);
}

/**
 * Puts the first of `items` into `parent`, and gives a button that adds more.
 * @type {<T>(parent: HTMLElement, items: T[], show: (item: T) => Content) => HTMLElement}
 */
function paged(parent, items, show) {
  let shown = 0;
  const more = button("more", "", () => {
    // Each page is as long as all before it, so that a few reach the end of any list.
    const end = Math.min(items.length, Math.max(PAGE_SIZE, 2 * shown));
    fill(
      parent,
      items.slice(shown, end).map((item) => show(item)),
    );
    shown = end;
    more.textContent = `Show more (${grouped(items.length - shown)} left)`;
    more.hidden = shown === items.length;
  });
  more.click();
  return more;
}

/** @type {<T>(items: T[], show: (item: T) => Content) => Content} */
function stack(items, show) {
  const all = make("div");
  return [all, paged(all, items, show)];
}

/** @type {(cells: Content[]) => HTMLElement} */
const tableRow = (cells) =>
  make(
    "tr",
    cells.map((cell) => make("td", cell)),
  );

/** @type {<T>(headings: string[], items: T[], rows: (item: T) => Content) => Content} */
function table(headings, items, rows) {
  const head = make(
    "thead",
    make(
      "tr",
      headings.map((it) => make("th", capital(it))),
    ),
  );
  const body = make("tbody");
  return [make("div.scroll", make("table", head, body)), paged(body, items, rows)];
}

/**
 * A table from a function for each heading. A column that would be empty is left out.
 * @type {<T>(items: T[], columns: Record<string, (item: T) => Content>) => Content}
 */
function tableOf(items, columns) {
  const used = Object.entries(columns).filter(([, cell]) => items.some(cell));
  const row = (item) => tableRow(used.map(([, cell]) => cell(item)));
  return table(
    used.map(([heading]) => heading),
    items,
    row,
  );
}

/**
 * A disclosure whose content is made when it is first opened.
 * @type {(summary: string, content: () => Content) => HTMLElement}
 */
function folded(summary, content) {
  const details = make("details", make("summary", summary));
  details.addEventListener("toggle", () => fill(details, content()), { once: true });
  return details;
}
