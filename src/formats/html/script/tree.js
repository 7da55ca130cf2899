// The tree on the page. Only the rows in sight are elements, so its size does not matter.

const ROW_HEIGHT = parseInt(getComputedStyle(document.body).getPropertyValue("--row"), 10);
/** How many rows are drawn beyond each edge. */
const MARGIN = 20;
/** Deeper rows are indented no further. */
const DEEPEST = 8;
/** A tree of no more rows than this starts fully open. */
const SMALL = 400;

class Tree {
  /** @type {Row[]} */ tops = [];
  /** @type {Row[]} */ rows = [];
  /** The position of the selected row. */ at = 0;
  /** @type {string[]} What is searched for. */ words = [];
  view = byId("tree");

  constructor() {
    this.view.onscroll = () => this.draw();
    this.view.onkeydown = (event) => this.press(event);
    this.view.onclick = ({ target, detail }) => {
      const row = target.closest(".row");
      if (!row) return;
      this.select(Number(row.dataset.at));
      if (target.matches(".twist") || detail === 2) this.toggle();
    };
    addEventListener("resize", () => this.draw());
  }

  /** Shows the whole tree if it is small, and else its first level. */
  reset() {
    const lines = ({ part }) => part.lines;
    const isSmall = parts.length <= SMALL && flatten(topRows(roots), lines).length <= SMALL;
    this.start(roots, (row) => (isSmall || row.depth === 0) && lines(row));
  }

  /** @param {Part[]} tops @param {(row: Row) => Line[] | false} [linesFor] */
  start(tops, linesFor) {
    [this.tops, this.rows] = [topRows(tops), []];
    this.update(linesFor);
  }

  /** @param {(row: Row) => Line[] | false} [linesFor] As for `flatten`. */
  update(linesFor) {
    const selected = this.rows[this.at];
    this.rows = flatten(this.tops, linesFor);
    this.select(this.rows.indexOf(selected));
  }

  expandAll() {
    this.update(({ part }) => part.lines);
  }

  collapseAll() {
    this.tops.forEach((row) => delete row.children);
    this.update();
  }

  /** Opens or closes the selected row. */
  toggle() {
    const row = this.rows[this.at];
    if (!canOpen(row)) return;
    row.children = row.children ? undefined : rowsFor(row.part.lines, row);
    this.update();
  }

  /** Shows only what matches, and the way to it. @param {string} query */
  search(query) {
    byId("search").value = query;
    this.words = query.toLowerCase().split(/\s+/).filter(Boolean);
    byId("status").textContent = "";
    if (this.words.length === 0) return this.reset();

    const matches = matching(this.words);
    const ways = waysTo(matches);
    const isShown = (part) => matches.has(part) || ways.has(part);
    const lines = ({ part }) => part.lines.filter((it) => matches.has(it) || isShown(it.child));
    this.start(roots.filter(isShown), lines);
    this.select(this.rows.findIndex(({ part, line }) => matches.has(part) || matches.has(line)));
    const count = matches.size;
    byId("status").textContent = `${count ? grouped(count) : "No"} match${count === 1 ? "" : "es"}`;
  }

  /** Selects a row of `part`, opening the way to one if need be. @param {Part} part */
  reveal(part) {
    const position = () => this.rows.findIndex((row) => row.part === part);
    if (position() < 0 && this.words.length > 0) this.search("");
    if (position() < 0) {
      const ways = waysTo([part]);
      let row = this.tops.find((top) => ways.has(top.part));
      while (row.part !== part) {
        const line = ways.get(row.part);
        row.children ??= rowsFor(row.part.lines, row);
        row = row.children.find((child) => child.line === line);
      }
      this.rows = flatten(this.tops);
    }
    this.select(position());
  }

  /** @param {number} at */
  select(at) {
    this.at = Math.max(0, Math.min(at, this.rows.length - 1));
    // The first drawing gives the tree its height, without which it cannot scroll.
    this.draw();
    const [top, { scrollTop, clientHeight }] = [this.at * ROW_HEIGHT, this.view];
    this.view.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    this.draw();
    showDetails(this.rows[this.at]);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { at, rows, view } = this;
    const [row, page] = [rows[at], Math.floor(view.clientHeight / ROW_HEIGHT)];
    const act = {
      ArrowDown: () => this.select(at + 1),
      ArrowUp: () => this.select(at - 1),
      PageDown: () => this.select(at + page),
      PageUp: () => this.select(at - page),
      Home: () => this.select(0),
      End: () => this.select(rows.length),
      ArrowRight: () => (row.children ? this.select(at + 1) : this.toggle()),
      ArrowLeft: () =>
        row.children ? this.toggle() : this.select(rows.indexOf(row.parent ?? row)),
      Enter: () => this.toggle(),
      " ": () => this.toggle(),
      "*": () => this.expandAll(),
    }[event.key];
    if (!act || !row || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  }

  /** Draws the rows in sight, or all of them for a printer. */
  draw(isWhole = matchMedia("print").matches) {
    const { rows, view } = this;
    const inSight = Math.floor(view.scrollTop / ROW_HEIGHT);
    const count = isWhole ? rows.length : Math.ceil(innerHeight / ROW_HEIGHT) + 2 * MARGIN;
    const first = Math.max(0, Math.min(inSight - MARGIN, rows.length - count));
    const drawn = rows.slice(first, first + count).map((row, at) => this.element(row, first + at));
    const sheet = set(make("div", drawn), { role: "none" });
    sheet.style.paddingTop = `${first * ROW_HEIGHT}px`;
    sheet.style.paddingBottom = `${(rows.length - first - drawn.length) * ROW_HEIGHT}px`;
    view.replaceChildren(sheet);
    set(view, { "aria-activedescendant": drawn[this.at - first]?.id ?? "" });
  }

  /** @param {Row} row @param {number} at */
  element({ part, line, depth, place, siblings, children, isCycle }, at) {
    const [quantity, find] = [line && quantityOf(line), field(line?.entry, "find_number")];
    const designators = field(line?.entry, "designators");
    const remark =
      (isCycle && "contains itself") ||
      (/^(do not fit|dnf|dnp)$/i.test(field(line?.entry, "kind")) && "do not fit") ||
      (!part.entry && "not in the package");
    const level = depth > DEEPEST && make("span.badge", grouped(depth));
    const element = make("div.row", [
      make("span", make("span.twist"), level, this.marked(part.number)),
      make("span", part.revision),
      make("span", remark && make("span.badge.warning", remark), this.marked(part.name)),
      make("span", quantity),
      make("span", find),
      make("span", this.marked(designators)),
    ]);
    element.style.setProperty("--depth", String(Math.min(depth, DEEPEST)));
    const said = [titleOf(part), part.name, remark, quantity && `quantity ${quantity}`];
    const label = [...said, find && `find number ${find}`, designators].filter(Boolean).join(", ");
    return set(element, {
      id: `row-${at}`,
      role: "treeitem",
      "data-at": at,
      title: label,
      "aria-label": label,
      "aria-level": depth + 1,
      "aria-posinset": place + 1,
      "aria-setsize": siblings.length,
      "aria-selected": at === this.at,
      "aria-expanded": canOpen({ part, isCycle }) ? Boolean(children) : undefined,
    });
  }

  /** `text`, with the words of the search marked. @param {string} text @returns {Content} */
  marked(text) {
    if (this.words.length === 0) return text;
    const literal = (word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    const pieces = text.split(new RegExp(`(${this.words.map(literal).join("|")})`, "i"));
    return pieces.map((piece, at) => (at % 2 ? make("mark", piece) : piece));
  }
}
