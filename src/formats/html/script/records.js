// Shows any record, so that the report has no list of fields to fall behind the model.

/** The headings of the lists whose own names say too little. */
const HEADINGS = new Map([
  ["manufacturers", "Approved manufacturers"],
  ["builds", "As built"],
  ["measured", "Measured characteristics"],
  ["ranged", "Ranged characteristics"],
  ["enumerated", "Listed characteristics"],
  ["textual", "Stated characteristics"],
]);

/** @type {(list: string) => string} */
const headingOf = (list) => HEADINGS.get(list) ?? capital(list.replaceAll("_", " "));

/**
 * A value, as a link if it names a part and as a badge if it is a status.
 * @type {(entry: Entry, fact: Fact) => Content}
 */
function valueOf(entry, { path, value }) {
  const reference =
    nounOf(entry) === "reference" ? /^number$/ : /^(child|product|defined_by)\.number$/;
  if (reference.test(path)) {
    return partLink(value, partNamed(value, field(entry, path.replace("number", "revision"))));
  }
  if (/^(status|decision|lifecycle)$/.test(path)) return badge(value);
  return /^\S{1,24}$/.test(value) ? make("span.word", value) : value;
}

/** @type {(entry: Entry, facts: Fact[]) => HTMLElement} */
const factList = (entry, facts) =>
  make(
    "dl.facts",
    facts.map((it) => [make("dt", capital(it.label)), make("dd", valueOf(entry, it))]),
  );

/**
 * The fields of a record, but for those at the paths that are `shown` elsewhere.
 * @type {(entry: Entry, shown?: string[]) => HTMLElement}
 */
const fieldsOf = (entry, shown = []) =>
  factList(
    entry,
    factsOf(entry).filter(({ path }) => path && !shown.includes(path)),
  );

/** @type {(entry: Entry) => Content} */
function attributesOf(entry) {
  const facts = factsOf(entry).filter(({ path }) => !path);
  const summary = `${grouped(facts.length)} additional attribute${facts.length > 1 ? "s" : ""}`;
  return facts.length > 0 && folded(summary, () => factList(entry, facts));
}

/**
 * The members of a record as one table for each list, but for the lists that are `shown` elsewhere.
 * @type {(entry: Entry, shown?: string[], room?: number) => Content}
 */
function membersOf(entry, shown = [], room = undefined) {
  const lists = [...groupBy(entry[3], listOf)].filter(([list]) => !shown.includes(list));
  return lists.map(([list, it]) => [make("h4", headingOf(list)), recordTable(it, room)]);
}

/**
 * The label of each field that any of `entries` has, by its path.
 * @type {(entries: Entry[]) => Map<string, string>}
 */
function columnsOf(entries) {
  const fields = entries.flatMap((entry) => factsOf(entry).filter(({ path }) => path));
  return new Map(fields.map(({ path, label }) => [path, label]));
}

/**
 * A row for what does not fit a record's own row: its members and its attributes.
 * @type {(entry: Entry, width: number) => Content}
 */
function restOf(entry, width) {
  const lists = [...new Set(entry[3].map((member) => headingOf(listOf(member))))];
  const rest = [
    lists.length > 0 && folded(lists.join(", "), () => membersOf(entry)),
    attributesOf(entry),
  ];
  return rest.some(Boolean) && make("tr.rest", set(make("td", rest), { colspan: width }));
}

/**
 * Records as a table, or one after another where that would need more columns than there is `room`
 * for, or would have one row that hides all the rest.
 * @type {(entries: Entry[], room?: number) => Content}
 */
function recordTable(entries, room = 12) {
  const columns = columnsOf(entries);
  if (columns.size > room || (entries.length === 1 && entries[0][3].length > 0)) {
    const block = (it) =>
      make("div.record", fieldsOf(it), attributesOf(it), membersOf(it, [], room));
    return stack(entries, block);
  }
  return table([...columns.values()], entries, (entry) => {
    const cell = ([path, label]) => valueOf(entry, { label, path, value: field(entry, path) });
    return [tableRow([...columns].map(cell)), restOf(entry, columns.size)];
  });
}
