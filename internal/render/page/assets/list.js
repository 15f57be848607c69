// A List shows the entries, under their groups and sections if those have titles.

import { data, short } from "./data.js";
import { classes, counted, html, lastOf, number } from "./dom.js";
import { RowWindow } from "./window.js";
/** @import { Entry, Group } from "./data.js" */

/** @typedef {{group: Group, entry?: Entry}} Item */

const ROW = 48; // pixels

/** @type {Record<string, string>} */
const MARKS = { holds: "✓", ok: "▪", fails: "✗", error: "✗", unknown: "?", found: "●", skipped: "–" };

/** @param {Item} item */
export const statusOf = ({ group, entry }) => (entry ?? group).status;

/**
 * tagsOf returns what a chip can ask of an item.
 * @param {Item} item
 */
function tagsOf(item) {
  const { entry } = item;
  return [statusOf(item), ...(entry?.vacuous.length ? ["vacuous"] : []), ...(entry?.warnings.length ? ["warning"] : [])];
}

export class List {
  /** @param {(item: Item) => void} open */
  constructor(open) {
    this.open = open;
    /** @type {Item[]} */
    this.all = data.groups.flatMap((group) => [...(group.title ? [{ group }] : []), ...group.entries.map((entry) => ({ group, entry }))]);
    /** @type {Item[]} those that pass the filter */
    this.items = [];
    /** @type {(Item | string)[]} the same, with the headings of their sections */
    this.rows = [];
    /** @type {Item | undefined} */
    this.current = undefined;
    this.tag = "";
    this.showsMinor = false;

    const tagged = Map.groupBy(this.all.flatMap(tagsOf), (tag) => tag);
    this.chips = [...tagged.keys()].sort().map((tag) =>
      html("button", { class: `chip ${tag}`, "data-status": tag, onclick: () => this.toggle(tag) }, `${tag} `, html("b", {}, number(tagged.get(tag)?.length ?? 0))));
    const minor = this.all.filter(({ entry }) => entry?.minor).length;
    this.minorChip = html("button", { class: "chip skipped", "data-do": "minor", onclick: () => this.toggleMinor() }, `show ${number(minor)} minor`);
    this.search = html("input", { type: "search", placeholder: "Filter", "aria-label": "Filter", oninput: () => this.filter() });
    this.empty = html("p", { class: "quiet empty" }, "Nothing to show.");
    this.window = new RowWindow(ROW, (index) => this.row(this.rows[index]));
    this.node = html("nav", { class: "list" },
      this.search, html("div", { class: "chips" }, this.chips, minor > 0 && this.minorChip), this.empty, this.window.node);
  }

  /** @param {string} tag */
  toggle(tag) {
    this.tag = this.tag === tag ? "" : tag;
    this.filter();
  }

  toggleMinor() {
    this.showsMinor = !this.showsMinor;
    this.filter();
  }

  filter() {
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    /** @param {Item} item */
    const passes = (item) => {
      const { group, entry } = item;
      if (entry?.minor && !this.showsMinor && words.length === 0) return false;
      const text = [group.title, entry?.name, entry?.section, entry?.summary, entry?.formula.text].join(" ").toLowerCase();
      return (!this.tag || tagsOf(item).includes(this.tag)) && words.every((word) => text.includes(word));
    };
    this.items = this.all.filter(passes);
    this.rows = this.items.flatMap((item, i) => {
      const section = item.entry?.section;
      return section && section !== this.items[i - 1]?.entry?.section ? [section, item] : [item];
    });
    for (const chip of this.chips) chip.setAttribute("aria-pressed", String(chip.dataset.status === this.tag));
    this.minorChip.setAttribute("aria-pressed", String(this.showsMinor));
    this.empty.hidden = this.rows.length > 0;
    this.window.resize(this.rows.length);
    this.window.draw();
  }

  /** @param {Item | undefined} item */
  select(item) {
    if (!item) return;
    this.current = item;
    this.reveal();
    this.open(item);
  }

  reveal() {
    this.window.reveal(this.current ? this.rows.indexOf(this.current) : 0);
  }

  /** @param {number} by */
  move(by) {
    this.select(this.items[Math.max(0, this.items.findIndex((item) => item === this.current) + by)]);
  }

  /** @param {Item | string} item */
  row(item) {
    if (typeof item === "string") return html("h3", { class: "section" }, item);
    const { group, entry } = item;
    const [status, ...tags] = tagsOf(item);
    const summary = status === "found" && (entry?.summary || entry?.facts[0]?.value);
    const detail = entry ? summary || short(entry.formula) : group.reason || counted(group.entries.length, "finding");
    return html("button", {
      class: classes({ row: true, group: !entry, inner: entry && group.title, minor: entry?.minor }), title: entry?.name ?? group.title,
      "aria-current": item === this.current, onclick: () => this.select(item),
    },
      html("span", { class: `mark ${status}`, role: "img", "aria-label": status }, MARKS[status]),
      html("span", { class: "name" }, entry?.name ?? lastOf(group.title, 28), tags.map((tag) => html("small", {}, tag))),
      html("span", { class: "detail" }, detail));
  }
}
