// Helpers for building the document. Text enters it through append alone, which never parses markup.

const data = JSON.parse(document.getElementById("data").textContent);

// build gives a node its attributes, its listeners (the keys that start with "on") and its children.
function build(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value != null) node.setAttribute(key, value);
  }
  return fill(node, children);
}

// fill replaces a node's children. They may come in nested lists, with gaps.
function fill(node, ...children) {
  node.replaceChildren();
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const short = (label) => label.short ?? label.text;
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

// number spells a count. Past 2^53 it is no longer exact, and at 2^63 counting has stopped.
function number(count) {
  if (count >= 2 ** 63) return "over 9 × 10^18";
  return Number.isSafeInteger(count) ? count.toLocaleString("en") : `about ${count.toExponential(1)}`;
}

const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

// firstIndex returns the first index below length that passes a test which, once true, stays true.
function firstIndex(length, test) {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

const MARKS = { holds: "✓", ok: "▪", fails: "✗", error: "✗", unknown: "?", found: "●", skipped: "–" };
const mark = (status) => html("span", { class: `mark ${status}`, role: "img", "aria-label": status }, MARKS[status]);

