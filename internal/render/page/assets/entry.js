// The main part of the page: a check or a finding with its evidence, or a file with its facts.

import { capital, fill, html } from "./dom.js";
import { formulaText, leaves, reasonTree } from "./reasons.js";
import { Viewer } from "./viewer.js";
import { wayCard } from "./way.js";
/** @import { Entry, Fact, Group, Place } from "./data.js" */
/** @import { Child } from "./dom.js" */

/** @param {string} status */
const badge = (status) => status && html("span", { class: `badge ${status}` }, status);

/** @param {Fact[]} facts */
const factTable = (facts) =>
  facts.length > 0 && html("dl", { class: "facts" }, facts.map(({ label, value }) => [html("dt", {}, label), html("dd", {}, value)]));

/** @type {(label: string, ...content: Child[]) => HTMLElement} */
export const warning = (label, ...content) => html("p", { class: "warning" }, label && html("b", {}, `${label}: `), content);

/** @param {Group} group */
export const groupView = (group) =>
  html("article", {},
    html("h2", {}, badge(group.status), group.title),
    group.reason && warning("", capital(group.reason)),
    factTable(group.facts));

export class EntryView {
  /**
   * @param {Entry} entry
   * @param {Group} group
   */
  constructor(entry, group) {
    this.entry = entry;
    this.shown = 0; // the index of a path
    /** @type {Viewer | undefined} */
    this.viewer = undefined;
    this.tabs = html("nav", { class: "tabs" });
    this.body = html("div");
    this.chart = html("div");
    this.card = html("section", { class: "card trace" }, entry.paths.length > 1 && this.tabs, this.body);
    const hasReasons = entry.why.length > 1 || entry.why.some((reason) => reason.under.length > 0);
    const why = hasReasons && html("section", { class: "card why" }, html("h3", {}, "Why"), reasonTree(entry.why, (place) => this.goTo(place)));
    const formula = entry.formula.text && formulaText("p", entry.formula.text);
    const description = entry.description.length > 0 && html("p", { class: "description" }, entry.description.join("\n"));
    const evidence = entry.paths.length > 0 && [this.card, why, this.chart];
    const facts = factTable(entry.facts);
    this.node = html("article", {},
      group.title && html("p", { class: "quiet" }, group.title),
      html("h2", {}, badge(entry.status), entry.name, entry.level && html("small", {}, entry.level)),
      entry.summary && html("p", { class: `summary ${entry.status}` }, entry.summary),
      description,
      entry.reason && warning("", capital(entry.reason)),
      entry.warnings.map((text) => warning("Warning", text)),
      entry.hints.map((text) => warning("Hint", text)),
      entry.vacuous.map(({ label, value }) => warning("Vacuous", formulaText("code", label), ` ${value}.`)),
      // A finding's way says more to its reader than its formula and the steps of the model.
      entry.way.length > 0 ? [wayCard(entry.way), facts, this.details(formula, evidence)] : [formula, facts, evidence],
      entry.notes.map((note) => html("p", { class: "quiet" }, `${capital(note)}.`)));
  }

  /** @param {...Child} content */
  details(...content) {
    return html("details", { ontoggle: () => this.start() }, html("summary", {}, "The rule's formula, and the steps of the model"), content);
  }

  /** start draws what must know its size. */
  start() {
    if (this.entry.paths.length > 0 && !this.card.closest("details:not([open])")) this.show(this.entry.main);
  }

  /** @param {Place} place */
  goTo({ path, position }) {
    if (path !== this.shown) this.show(path);
    this.viewer?.act(() => this.viewer?.path.goTo(position));
    this.card.scrollIntoView({ block: "nearest" });
  }

  /**
   * turn shows an earlier or a later path.
   * @param {number} by
   */
  turn(by) {
    if (this.entry.paths[this.shown + by]) this.show(this.shown + by);
  }

  /** @param {number} index */
  show(index) {
    const { paths, main, why, status } = this.entry;
    this.shown = index;
    fill(this.tabs, paths.map(({ role, isEnd, formula }, i) =>
      html("button", { "aria-current": i === index, title: formula.text, onclick: () => this.show(i) }, `${i + 1}. ${isEnd ? "Its end" : capital(role || "start")}`)));
    this.viewer = new Viewer(paths[index], leaves(why).filter((reason) => reason.place?.path === index), index === main ? status : "");
    fill(this.body, this.viewer.node);
    fill(this.chart, this.viewer.chart);
    this.viewer.act(() => {});
  }
}
