// What the browser tests do to a report. They see only the page, as a user does.

/** @type {(selector: string) => string[]} */
const text = (selector) => [...document.querySelectorAll(selector)].map((it) => it.textContent);

/** @type {() => string[]} */
const numbers = () => text("[role=treeitem] > :first-child");

/** @type {(selector: string) => void} */
const click = (selector) => document.querySelector(selector).click();

/** @type {(...keys: string[]) => void} */
function press(...keys) {
  const tree = document.querySelector("[role=tree]");
  keys.forEach((key) => tree.dispatchEvent(new KeyboardEvent("keydown", { key })));
}

/** @type {(query: string) => string[]} */
function search(query) {
  const input = Object.assign(document.querySelector("[type=search]"), { value: query });
  input.dispatchEvent(new InputEvent("input"));
  return numbers();
}

/**
 * Leaves what `steps` gives, or any error, in an attribute for the test to read.
 * @type {(steps: () => unknown) => void}
 */
function report(steps) {
  const answer = (value) =>
    (document.body.dataset.answer ??= encodeURIComponent(JSON.stringify(value)));
  addEventListener("error", ({ message }) => answer(message));
  answer(steps());
}
