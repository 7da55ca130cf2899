// The details of the selected row: its part, its line, and what uses and changes the part.

/** How many columns a table has room for here. */
const NARROW = 5;

const changes = members(data.package, "changes");

/** Each change, once for each item that it affects, by that item's number. */
const changesByPart = groupBy(
  changes.flatMap((change) => members(change, "affected").map((item) => ({ change, item }))),
  ({ item }) => field(item, "product.number"),
);

const findingsBySubject = groupBy(
  data.findings.flatMap(({ severity, cases }) => cases.map((it) => [severity, ...it])),
  ([, , subject]) => subject,
);

/** @type {(row: Row | undefined) => void} */
function showDetails(row) {
  const details = byId("details");
  details.replaceChildren();
  details.scrollTop = 0;
  if (!row) return void fill(details, make("p.faint", "No part is selected."));
  const { part, line } = row;
  const { entry } = part;
  const sources = members(entry, "manufacturers");
  const findings = findingsBySubject.get(part.number) ?? [];
  fill(details, [
    make("h3", titleOf(part), badge(field(entry, "lifecycle"))),
    make("p", part.name),
    entry
      ? fieldsOf(entry, ["number", "revision", "name", "lifecycle"])
      : make("p.faint", "A bill of material names this part, but the package does not hold it."),
    entry && attributesOf(entry),
    findings.length > 0 && make("h4", "Findings"),
    stack(findings, ([kind, message]) => make("p", make(`span.badge.${kind}`, kind), " ", message)),
    sources.length > 0 && [make("h4", headingOf("manufacturers")), recordTable(sources, NARROW)],
    part.uses.length > 0 && whereUsed(part),
    line && thisUse(line),
    changesOf(part),
    entry && membersOf(entry, ["bom", "manufacturers"], NARROW),
  ]);
}

/** @type {(part: Part) => Content} */
function whereUsed({ uses, total }) {
  const tops = roots.filter(({ lines }) => lines.length > 0);
  const whole = tops.length === 1 ? titleOf(tops[0]) : "of each top assembly";
  return [
    make("h4", "Where used"),
    tableOf(uses, {
      assembly: ({ parent }) => partLink(titleOf(parent), parent),
      name: ({ parent }) => parent.name,
      quantity: quantityOf,
      designators: ({ entry }) => field(entry, "designators"),
    }),
    make("p.total", `Total in one ${whole}: `, make("b", total)),
  ];
}

/**
 * What the line says beyond its row in the tree, if anything.
 * @type {(line: Line) => Content}
 */
function thisUse({ parent, entry }) {
  const child = ["source", "number", "revision", "kind"].map((name) => `child.${name}`);
  const fields = fieldsOf(entry, [...child, "quantity", "unit", "find_number", "designators"]);
  const attributes = attributesOf(entry);
  const hasMore = fields.hasChildNodes() || attributes || entry[3].length > 0;
  const heading = make("h4", `As used in ${titleOf(parent)}`);
  return hasMore && [heading, make("div.within", fields, attributes, membersOf(entry, [], NARROW))];
}

/** @type {(part: Part) => Content} */
function changesOf({ number }) {
  const columns = {
    change: ({ change }) => button("link", field(change, "number"), () => goToChange(change)),
    status: ({ change }) => badge(field(change, "status")),
    revision: ({ item }) => revisionsOf(item),
  };
  const all = changesByPart.get(number);
  return all && [make("h4", "Changes"), tableOf(all, columns)];
}

/** @type {(item: Entry) => string} */
const revisionsOf = (item) =>
  [field(item, "product.revision"), field(item, "new_revision")].filter(Boolean).join(" → ");
