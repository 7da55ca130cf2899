// Starts the page: its tabs, its tools, the links between its sections, and printing.

const tree = new Tree();

/** @type {Map<string, {count?: number, content?: () => Content}>} Content is made once. */
const sections = new Map([
  ["structure", {}],
  ["changes", { count: changes.length, content: changesSection }],
  [
    "findings",
    { count: data.findings.reduce((sum, it) => sum + it.total, 0), content: findingsSection },
  ],
  ["package", { content: packageSection }],
]);

/** @type {(id: string) => void} */
function prepare(id) {
  const section = sections.get(id);
  fill(byId(id), section.content?.());
  delete section.content;
}

/** @type {(chosen: string) => void} */
function showSection(chosen) {
  prepare(chosen);
  for (const id of sections.keys()) {
    byId(id).classList.toggle("away", id !== chosen);
    set(byId(`tab-${id}`), { "aria-selected": id === chosen, tabindex: id === chosen ? 0 : -1 });
  }
  tree.draw();
}

/** @type {(within: ParentNode) => void} */
function showEveryPage(within) {
  for (let more; (more = within.querySelectorAll("button.more:not([hidden])")).length > 0;) {
    more.forEach((it) => it.click());
  }
}

/** @type {(part: Part) => void} */
function goToPart(part) {
  showSection("structure");
  tree.reveal(part);
  tree.view.focus();
}

/** @type {(change: Entry) => void} */
function goToChange(change) {
  showSection("changes");
  while (!changeCards.has(change)) byId("changes").lastElementChild.click();
  changeCards.get(change).focus();
}

[...sections].forEach(([id, { count }], at, all) => {
  const tab = button("tab", capital(id), () => showSection(id));
  tab.onkeydown = ({ key }) => {
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[key];
    if (next === undefined) return;
    const [chosen] = all.at(next % all.length);
    showSection(chosen);
    byId(`tab-${chosen}`).focus();
  };
  fill(tab, count !== undefined && badge(grouped(count)));
  byId("tabs").append(set(tab, { id: `tab-${id}`, role: "tab", "aria-controls": id }));
  set(byId(id), { role: "tabpanel", "aria-labelledby": tab.id, tabindex: at > 0 ? 0 : undefined });
});

byId("expand").onclick = () => tree.expandAll();
byId("collapse").onclick = () => tree.collapseAll();
byId("search").oninput = ({ target }) => tree.search(target.value);
byId("search").onkeydown = (event) => {
  if (event.key !== "Enter" && event.key !== "ArrowDown") return;
  event.preventDefault();
  tree.view.focus();
};
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === byId("search")) return;
  event.preventDefault();
  showSection("structure");
  byId("search").focus();
});
addEventListener("beforeprint", () => {
  [...sections.keys()].forEach(prepare);
  showEveryPage(document);
  tree.draw(true);
});
addEventListener("afterprint", () => tree.draw(false));

showSection(parts.length === 0 && changes.length > 0 ? "changes" : "structure");
tree.reset();
