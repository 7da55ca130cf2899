// Which rows the tree has. A row is made when the one above it is opened, and nothing recurses.

/**
 * @typedef {object} Row
 * @property {Part} part
 * @property {Line} [line] None for a top row.
 * @property {Row} [parent]
 * @property {number} depth
 * @property {number} place Its position among its siblings.
 * @property {Row[]} siblings
 * @property {Row[]} [children] None unless it is open.
 * @property {boolean} [isCycle] Whether its part is also that of a row that it hangs from.
 */

/** @type {(uses: {child: Part, entry?: Entry}[], parent?: Row) => Row[]} */
function rowsFor(uses, parent) {
  const [siblings, depth] = [[], parent ? parent.depth + 1 : 0];
  for (const use of uses) {
    const line = parent && use;
    siblings.push({ part: use.child, line, parent, depth, place: siblings.length, siblings });
  }
  return siblings;
}

/** @type {(tops: Part[]) => Row[]} */
const topRows = (tops) => rowsFor(tops.map((child) => ({ child })));

/** @type {(row: Row) => boolean} */
const canOpen = (row) => row.part.lines.length > 0 && !row.isCycle;

/**
 * The rows in the order that they are shown in.
 *
 * `linesFor` gives the lines to open a closed row with, if any. Where that could make the tree
 * huge, it is asked only at the first use of each assembly.
 * @type {(tops: Row[], linesFor?: (row: Row) => Line[] | false) => Row[]}
 */
function flatten(tops, linesFor = () => false) {
  const [rows, waiting, path] = [[], [...tops].reverse(), []];
  const [above, opened] = [new Set(), new Set()];
  for (let row; (row = waiting.pop());) {
    while (path.length > row.depth) above.delete(path.pop());
    rows.push(row);
    row.isCycle = above.has(row.part);
    if (!canOpen(row)) continue;
    if (!row.children && (data.modest || !opened.has(row.part))) {
      const lines = linesFor(row);
      if (lines?.length) row.children = rowsFor(lines, row);
    }
    if (!row.children) continue;
    path.push(row.part);
    above.add(row.part);
    opened.add(row.part);
    for (let at = row.children.length; at-- > 0;) waiting.push(row.children[at]);
  }
  return rows;
}

/** @type {Map<Part | Line, string> | undefined} */
let searchable;

/** @type {(part: Part) => string} */
function wordsOf({ number, name, entry }) {
  const sources = members(entry, "manufacturers").concat(members(entry, "aliases"));
  const names = sources.map((it) => `${field(it, "manufacturer.name")} ${field(it, "number")}`);
  return [number, name, field(entry, "stock_number"), ...names].join(" ").toLowerCase();
}

/**
 * The parts that have all of `words`, and the lines that have one of them as a designator and the
 * others in their part.
 * @type {(words: string[]) => Set<Part | Line>}
 */
function matching(words) {
  searchable ??= new Map(
    parts.flatMap((part) => [
      [part, wordsOf(part)],
      ...part.lines.map((line) => [line, `, ${field(line.entry, "designators").toLowerCase()},`]),
    ]),
  );
  const matches = new Set();
  for (const part of parts) {
    const missing = words.filter((word) => !searchable.get(part).includes(word));
    if (missing.length === 0) matches.add(part);
    if (missing.length !== 1) continue;
    for (const line of part.uses) {
      if (searchable.get(line).includes(`, ${missing[0]},`)) matches.add(line);
    }
  }
  return matches;
}

/**
 * The assemblies that lead to any of `targets`, each with a line of it that is a nearest way there.
 * @type {(targets: Iterable<Part | Line>) => Map<Part, Line>}
 */
function waysTo(targets) {
  const ways = new Map();
  const add = (line) => ways.has(line.parent) || ways.set(line.parent, line);
  for (const target of targets) (target.uses ?? [target]).forEach(add);
  // A map's iterator also visits what is added on the way.
  for (const assembly of ways.keys()) assembly.uses.forEach(add);
  return ways;
}
