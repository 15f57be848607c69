// The frame of the page, its keys, and its address: #3 is the third row of the list.

import { data } from "./data.js";
import { fill, html, number } from "./dom.js";
import { EntryView, groupView, warning } from "./entry.js";
import { List, statusOf } from "./list.js";

const KEYS = [
  ["← →", "step"], ["↓ ↑", "into and out of a call"], ["f", "fold a call"], ["a", "fold all"], ["g", "back to where it opened"],
  ["[ ]", "path"], ["j k", "entry"], ["/", "filter"],
];

/** @type {EntryView | undefined} */
let view;
const content = html("div", { class: "content" });
const main = html("main", {},
  data.notice && html("p", { class: "notice" }, data.notice),
  data.warnings.map((text) => warning("Warning", text)),
  content,
  html("footer", {}, KEYS.map(([keys, what]) => html("span", {}, keys.split(" ").map((key) => html("kbd", {}, key)), what))));

const list = new List((item) => {
  showList(false);
  view = item.entry && new EntryView(item.entry, item.group);
  fill(content, view?.node ?? groupView(item.group));
  main.scrollTop = 0;
  view?.start();
  history.replaceState(null, "", `#${list.all.indexOf(item) + 1}`);
});

const menu = html("button", { id: "menu", onclick: () => showList(menu.ariaExpanded !== "true") }, `☰ All ${number(list.all.length)}`);

/**
 * showList opens or closes the list on a narrow screen. A wide one always has it.
 * @param {boolean} shown
 */
function showList(shown) {
  menu.ariaExpanded = String(shown);
  list.node.classList.toggle("open", shown);
  if (shown) list.reveal();
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

/** @type {Record<string, () => void>} */
const ACTIONS = {
  j: () => list.move(1), k: () => list.move(-1), "/": () => list.search.focus(),
  "[": () => view?.turn(-1), "]": () => view?.turn(1),
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === list.search) {
    if (event.key === "Enter") list.select(list.items[0]);
    if (event.key === "Enter" || event.key === "Escape") list.search.blur();
    return;
  }
  const viewer = view?.viewer;
  const step = viewer?.path.steps.length ? viewer.keys[event.key] : undefined;
  const action = step ? () => viewer?.act(step) : ACTIONS[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

const addressed = () => list.all[Number(location.hash.slice(1)) - 1];

/** @param {string[]} statuses */
const firstWith = (...statuses) => list.items.find((item) => statuses.includes(statusOf(item)));

document.body.append(
  html("header", { class: "top" },
    html("b", {}, "bcaret"), html("h1", { title: data.title }, data.title), menu,
    html("button", { id: "theme", title: "Light or dark", "aria-label": "Light or dark", onclick: switchTheme }, "◐")),
  list.node, main);
list.filter();
list.select(addressed() ?? firstWith("fails", "found") ?? firstWith("unknown") ?? list.all[0]);
addEventListener("keydown", onKey);
addEventListener("hashchange", () => list.select(addressed()));
addEventListener("resize", () => {
  list.window.draw();
  view?.viewer?.act(() => {}, { stay: true });
});
