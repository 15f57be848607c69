// The frame of the page, its keys, and its address: #3 is the third row of the list.

const KEYS = [
  ["← →", "step"], ["↓ ↑", "into and out of a call"], ["f", "fold a call"], ["a", "fold all"],
  ["[ ]", "path"], ["j k", "entry"], ["/", "filter"],
];

let view;
const content = html("div", { class: "content" });
const main = html("main", {},
  data.notice && html("p", { class: "notice" }, data.notice),
  content,
  html("footer", {}, KEYS.map(([keys, what]) => html("span", {}, keys.split(" ").map((key) => html("kbd", {}, key)), what))));

const list = new List((item) => {
  view = item.entry ? new EntryView(item.entry, item.group) : new GroupView(item.group);
  fill(content, view.node);
  main.scrollTop = 0;
  view.start();
  history.replaceState(null, "", `#${list.all.indexOf(item) + 1}`);
});

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === list.search) {
    if (event.key === "Enter") list.select(list.items[0]);
    if (event.key === "Enter" || event.key === "Escape") list.search.blur();
    return;
  }
  const viewer = view?.viewer;
  const step = viewer?.path.steps.length > 0 && viewer.keys[event.key];
  const action = step ? () => viewer.act(step) : {
    j: () => list.move(1), k: () => list.move(-1), "/": () => list.search.focus(),
    "[": () => view?.turn?.(-1), "]": () => view?.turn?.(1),
  }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

const addressed = () => list.all[Number(location.hash.slice(1)) - 1];

document.body.append(
  html("header", { class: "top" },
    html("b", {}, "bcaret"), html("h1", { title: data.title }, data.title),
    html("button", { id: "theme", title: "Light or dark", "aria-label": "Light or dark", onclick: switchTheme }, "◐")),
  list.node, main);
list.filter();
list.select(addressed() ?? list.all.find((item) => ["fails", "found"].includes(statusOf(item))) ?? list.all[0]);
addEventListener("keydown", onKey);
addEventListener("hashchange", () => list.select(addressed()));
addEventListener("resize", () => {
  list.draw();
  view?.viewer?.draw();
});
