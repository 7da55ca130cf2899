// The report's data, and the ways to read it.

/**
 * A record: its noun, the list that it is in, its facts, and its members. The first two are
 * positions in `texts`. The facts are positions in `names` and in `texts`, in turn.
 * @typedef {[number, number, number[], Entry[]]} Entry
 * @typedef {{label: string, path: string, value: string}} Fact An attribute has no path.
 * @typedef {{parent: Part, child: Part, entry: Entry}} Line
 * @typedef {object} Part
 * @property {string} number
 * @property {string} revision
 * @property {string} name
 * @property {string} total How much of it the top assemblies take.
 * @property {Entry} [entry] None if it is not in the package.
 * @property {Line[]} lines
 * @property {Line[]} uses
 * @typedef {[message: string, subject: ?string, place: ?string]} Case
 * @typedef {object} Group The findings of one rule.
 * @property {string} severity
 * @property {string} rule
 * @property {string} summary
 * @property {string} help
 * @property {number} total
 * @property {Case[]} cases
 */

/**
 * `modest` says whether the tree stays small with every use of every assembly expanded.
 * @type {{
 *   package: Entry, texts: string[], names: [label: string, path: string][],
 *   parts: [string, string, string, string, number[]][], roots: number[], modest: boolean,
 *   findings: Group[],
 * }}
 */
const data = JSON.parse(document.getElementById("data").textContent);

/** @type {(entry: Entry) => string} */
const nounOf = (entry) => data.texts[entry[0]];

/** @type {(entry: Entry) => string} */
const listOf = (entry) => data.texts[entry[1]];

/** @type {(entry: Entry | undefined, list: string) => Entry[]} */
const members = (entry, list) => entry?.[3].filter((member) => listOf(member) === list) ?? [];

/**
 * The values of the field at `path`, such as `child.number`, as one text.
 * @type {(entry: Entry | undefined, path: string) => string}
 */
function field(entry, path) {
  const [facts, values] = [entry?.[2] ?? [], []];
  for (let at = 0; at < facts.length; at += 2) {
    if (data.names[facts[at]][1] === path) values.push(data.texts[facts[at + 1]]);
  }
  return values.join(", ");
}

/**
 * The facts of a record, with those of one name joined.
 * @type {(entry: Entry) => Fact[]}
 */
function factsOf([, , places]) {
  const facts = new Map();
  for (let at = 0; at < places.length; at += 2) {
    const [[label, path], value] = [data.names[places[at]], data.texts[places[at + 1]]];
    const earlier = facts.get(places[at]);
    if (earlier) earlier.value += `, ${value}`;
    else facts.set(places[at], { label, path, value });
  }
  return [...facts.values()];
}

/** @type {<T>(items: Iterable<T>, key: (item: T) => unknown) => Map<unknown, T[]>} */
function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) {
    const name = key(item);
    if (!groups.get(name)?.push(item)) groups.set(name, [item]);
  }
  return groups;
}

const products = members(data.package, "products");

/** @type {Part[]} */
const parts = data.parts.map(([number, revision, name, total], at) => ({
  number,
  revision,
  name,
  total,
  entry: products[at],
  lines: [],
  uses: [],
}));
parts.forEach((parent, at) => {
  const children = data.parts[at][4];
  parent.lines = members(parent.entry, "bom").map((entry, place) => ({
    parent,
    child: parts[children[place]],
    entry,
  }));
  parent.lines.forEach((line) => line.child.uses.push(line));
});

const roots = data.roots.map((at) => parts[at]);
const partsByNumber = groupBy(parts, (part) => part.number);

/**
 * The part with this number, at this revision if the package has that.
 * @type {(number: string, revision?: string) => Part | undefined}
 */
function partNamed(number, revision) {
  const namesakes = partsByNumber.get(number);
  return namesakes?.find((part) => part.revision === revision) ?? namesakes?.at(-1);
}

/** @type {(part: {number: string, revision: string}) => string} */
const titleOf = ({ number, revision }) =>
  (number || "(no number)") + (revision && ` rev ${revision}`);

/** @type {(line: Line) => string} */
const quantityOf = ({ entry }) => `${field(entry, "quantity")} ${field(entry, "unit")}`.trim();
