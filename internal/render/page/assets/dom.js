// Helpers for building the document. Text enters it through append alone, which never parses markup.

/** @typedef {Node | string | false | null | undefined | Children} Child  Lists may nest, and have gaps. */
/** @typedef {{[index: number]: Child, length: number}} Children  An array: JSDoc lets no alias name an array of itself. */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: never) => void)>} Attributes */

/**
 * build gives a node its attributes, its listeners (the keys that start with "on") and its children.
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function build(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(key.slice(2), /** @type {EventListener} */ (value));
    else if (value !== null && value !== undefined) node.setAttribute(key, String(value));
  }
  return fill(node, children);
}

/**
 * fill replaces a node's children.
 * @template {Element} T
 * @param {T} node
 * @param {...Child} children
 */
export function fill(node, ...children) {
  /** @param {Child} child */
  const add = (child) => {
    if (!child) return;
    if (typeof child === "string" || child instanceof Node) node.append(child);
    else Array.from(child).forEach(add);
  };
  node.replaceChildren();
  add(children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 */
export const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * classes joins the names of the classes that apply.
 * @param {Record<string, unknown>} applies
 */
export const classes = (applies) => Object.keys(applies).filter((name) => applies[name]).join(" ");

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * lastOf keeps the end of a text, where generated names differ.
 * @type {(text: string, most: number) => string}
 */
export const lastOf = (text, most) => ([...text].length > most ? "…" + [...text].slice(1 - most).join("") : text);

/**
 * number spells a count. Past 2^53 it is no longer exact, and at 2^63 counting has stopped.
 * @param {number} count
 */
export function number(count) {
  if (count >= 2 ** 63) return "over 9 × 10^18";
  return Number.isSafeInteger(count) ? count.toLocaleString("en") : `about ${count.toExponential(1)}`;
}

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/**
 * firstIndex returns the first index below length that passes a test which, once true, stays true.
 * @param {number} length
 * @param {(index: number) => boolean} test
 */
export function firstIndex(length, test) {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * scrollTo scrolls a box, and nothing around it, as little as will show a stretch of its content.
 * @type {(box: HTMLElement, top: number, bottom: number) => void}
 */
export const scrollTo = (box, top, bottom) => {
  box.scrollTop = Math.min(top, Math.max(box.scrollTop, bottom - box.clientHeight));
};
