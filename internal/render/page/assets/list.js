// A List shows the entries, under their groups if those have titles. Only the rows in sight exist.

const ROW = 48; // pixels

class List {
  constructor(open) {
    this.open = open;
    this.all = data.groups.flatMap((group) => [...(group.title ? [{ group }] : []), ...group.entries.map((entry) => ({ group, entry }))]);
    const counts = new Map();
    for (const item of this.all) counts.set(statusOf(item), (counts.get(statusOf(item)) ?? 0) + 1);
    const vacuous = this.all.filter(isVacuous).length;
    if (vacuous > 0) counts.set("vacuous", vacuous);

    this.status = null;
    this.search = html("input", { type: "search", placeholder: "Filter", "aria-label": "Filter", oninput: () => this.filter() });
    this.chips = [...counts].sort().map(([status, count]) =>
      html("button", { class: `chip ${status}`, "data-status": status, onclick: () => this.toggle(status) }, `${status} `, html("b", {}, number(count))));
    this.rows = html("div", { class: "rows" });
    this.scroller = html("div", { class: "scroller", onscroll: () => this.draw() }, this.rows);
    this.node = html("nav", { class: "list" }, this.search, html("div", { class: "chips" }, this.chips), this.scroller);
  }

  toggle(status) {
    this.status = this.status === status ? null : status;
    this.filter();
  }

  filter() {
    const words = this.search.value.toLowerCase().split(/\s+/);
    const textOf = ({ group, entry }) => `${group.title} ${entry?.name ?? ""} ${entry?.formula.text ?? ""}`.toLowerCase();
    const hasStatus = (item) => this.status === null || this.status === statusOf(item) || (this.status === "vacuous" && isVacuous(item));
    this.items = this.all.filter((item) => hasStatus(item) && words.every((word) => textOf(item).includes(word)));
    for (const chip of this.chips) chip.setAttribute("aria-pressed", chip.dataset.status === this.status);
    this.rows.style.height = `${Math.max(1, this.items.length) * ROW}px`;
    this.draw();
  }

  select(item) {
    if (!item) return;
    this.current = item;
    const top = this.items.indexOf(item) * ROW;
    this.scroller.scrollTop = clamp(this.scroller.scrollTop, top + ROW - this.scroller.clientHeight, top);
    this.draw();
    this.open(item);
  }

  move(by) {
    this.select(this.items[Math.max(0, this.items.indexOf(this.current) + by)]);
  }

  draw() {
    const first = Math.floor(this.scroller.scrollTop / ROW);
    const inSight = this.items.slice(first, first + Math.ceil(this.scroller.clientHeight / ROW) + 1);
    this.rows.style.paddingTop = `${first * ROW}px`;
    fill(this.rows, inSight.length > 0 ? inSight.map((item) => this.row(item)) : html("p", { class: "quiet" }, "Nothing to show."));
  }

  row(item) {
    const { group, entry } = item;
    const detail = entry ? entry.facts[0]?.value ?? short(entry.formula) : group.reason || counted(group.entries.length, "finding");
    return html("button", {
      class: entry ? (group.title ? "row inner" : "row") : "row group", title: entry?.name ?? group.title,
      "aria-current": item === this.current, onclick: () => this.select(item),
    },
      mark(statusOf(item)),
      html("span", { class: "name" }, entry?.name ?? lastOf(group.title, 28), isVacuous(item) && html("small", {}, "vacuous")),
      html("span", { class: "detail" }, detail));
  }
}

const statusOf = ({ group, entry }) => (entry ?? group).status;
const isVacuous = ({ entry }) => entry?.vacuous.length > 0;

