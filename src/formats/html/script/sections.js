// The sections beside the structure: the changes, the findings and the rest of the package.

const REDLINES = new Map([
  ["bom_redlines", "Bill of material"],
  ["manufacturer_redlines", "Approved manufacturers"],
  ["attachment_redlines", "Attachments"],
]);

/** @type {Map<Entry, HTMLElement>} The card of each change that has been shown. */
const changeCards = new Map();

/** @type {() => Content} */
const changesSection = () =>
  changes.length > 0 ? stack(changes, changeCard) : make("p.faint", "The package has no changes.");

/** @type {(change: Entry) => HTMLElement} */
function changeCard(change) {
  const heading = ["number", "revision", "kind", "status", "title", "description"];
  const [number, revision, kind, status, title, description] = heading.map((it) =>
    field(change, it),
  );
  const card = make("article.card", [
    make("h3", titleOf({ number, revision }), badge(kind), badge(status)),
    make("p", title),
    make("p", description),
    fieldsOf(change, heading),
    attributesOf(change),
    stack(members(change, "affected"), affectedItem),
    membersOf(change, ["affected"]),
  ]);
  changeCards.set(change, set(card, { tabindex: -1 }));
  return card;
}

/** @type {(item: Entry) => Content} */
function affectedItem(item) {
  const heading = ["product.number", "product.revision", "new_revision"];
  const [number, before, after] = heading.map((path) => field(item, path));
  const [part, revisions] = [partNamed(number, after || before), revisionsOf(item)];
  return [
    make(
      "h4",
      "Affects ",
      partLink(number, part),
      " ",
      part?.name,
      revisions && `, rev ${revisions}`,
    ),
    fieldsOf(item, heading),
    attributesOf(item),
    [...REDLINES].map(([list, subject]) => redlineTable(subject, members(item, list))),
    membersOf(item, [...REDLINES.keys()]),
  ];
}

/**
 * Each redline as one row, with what it takes away struck out and what it adds underlined.
 * @type {(subject: string, redlines: Entry[]) => Content}
 */
function redlineTable(subject, redlines) {
  const columns = columnsOf(redlines.flatMap((redline) => redline[3]));
  const row = (redline) => {
    let [[before], [after]] = [members(redline, "old"), members(redline, "new")];
    const edit = field(redline, "edit") || (!before ? "Add" : !after ? "Delete" : "Modify");
    const rest = redline[3].map((entry) => restOf(entry, columns.size + 1));
    if (/^no ?change$/i.test(edit)) [before, after] = [before ?? after, after ?? before];
    const cells = [...columns.keys()].map((path) => {
      const [was, is] = [field(before, path), field(after, path)];
      return was === is ? is : [was && make("del", was), " ", is && make("ins", is)];
    });
    return [tableRow([badge(edit), ...cells]), rest];
  };
  const headings = ["edit", ...columns.values()];
  return (
    redlines.length > 0 && [make("h4", `Redlines: ${subject}`), table(headings, redlines, row)]
  );
}

/** @type {() => Content} */
function findingsSection() {
  const columns = {
    subject: ([, subject]) => partLink(subject, partNamed(subject)),
    finding: ([message]) => message,
    place: ([, , place]) => place,
  };
  const cards = data.findings.map(({ severity, rule, summary, help, total, cases }) => {
    const unlisted = total - cases.length;
    return make("article.card", [
      make("h3", summary, make(`span.badge.${severity}`, severity), badge(rule)),
      make("p.faint", capital(help)),
      tableOf(cases, columns),
      unlisted > 0 && make("p.faint", `This list leaves out ${grouped(unlisted)} more.`),
    ]);
  });
  return cards.length > 0 ? cards : make("p.faint", "No rule found anything to report.");
}

/** @type {() => Content} */
function packageSection() {
  const lists = [...groupBy(data.package[3], listOf)];
  const others = lists.filter(([list]) => list !== "products" && list !== "changes");
  const own = data.package[2].length > 0 && [fieldsOf(data.package), attributesOf(data.package)];
  const cards = [
    ["This package", own],
    ...others.map(([list, it]) => [headingOf(list), recordTable(it)]),
  ];
  const shown = cards.filter(([, content]) => content);
  if (shown.length === 0) return make("p.faint", "The package states nothing more.");
  return shown.map(([heading, content]) => make("article.card", make("h3", heading), content));
}
