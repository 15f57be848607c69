// A StepList shows the steps of a path one under another, with what is true after each.

import { calleeOf, data, short } from "./data.js";
import { classes, counted, fill, html, number, scrollTo } from "./dom.js";
import { ENDINGS, claim } from "./reasons.js";
/** @import { Reason } from "./data.js" */
/** @import { Child } from "./dom.js" */
/** @import { Path } from "./path.js" */
/** @import { Act } from "./viewer.js" */

const PAGE = 40; // rows that exist at a time
const DEEPEST = 6; // level of indentation

export class StepList {
  /**
   * @param {Path} path
   * @param {Reason[]} reasons that lie on the path
   * @param {boolean} breaks whether a check breaks at its focus
   * @param {Act} act
   */
  constructor(path, reasons, breaks, act) {
    this.path = path;
    this.reasons = Map.groupBy(reasons, (reason) => reason.place?.position);
    this.breaks = breaks;
    this.act = act;
    this.from = 0; // the first column that has a row
    this.node = html("ol", { class: "steps" });
  }

  /** @param {boolean} stay whether to leave the scrolling alone */
  draw(stay) {
    const { column, columns, depths } = this.path;
    if (this.from >= columns.length || (!stay && (column < this.from || column >= this.from + PAGE))) this.from = column - PAGE / 2;
    this.from = Math.max(0, Math.min(this.from, columns.length - PAGE));
    const shown = columns.slice(this.from, this.from + PAGE);
    const rest = columns.length - this.from - shown.length;
    const shallowest = Math.min(...columns.slice(Math.max(0, this.from - 1), this.from + PAGE).map((at) => depths[at]));
    const { scrollTop } = this.node;
    fill(this.node,
      this.from > 0 && this.more("Earlier steps", this.from - 1),
      shown.map((_, i) => this.item(this.from + i, shallowest)),
      rest > 0 && this.more("Later steps", this.from + PAGE));
    this.node.scrollTop = scrollTop;
    const current = this.node.querySelector("li.current");
    if (!stay && current instanceof HTMLElement) scrollTo(this.node, current.offsetTop - 30, current.offsetTop + current.offsetHeight + 30);
  }

  /**
   * @param {string} text
   * @param {number} column
   */
  more(text, column) {
    return html("li", { class: "more" }, html("button", { class: "link", onclick: () => this.act(() => this.path.goToColumn(column)) }, `${text}…`));
  }

  /**
   * @param {number} column
   * @param {number} shallowest the depth that is not indented
   */
  item(column, shallowest) {
    const { path } = this;
    const [at, from] = [path.columns[column], path.columns[column - 1]];
    const looping = path.source.loop !== null && at > path.source.loop;
    return html("li", {
      class: classes({ current: at === path.position, looping }), "data-step": at,
      onclick: () => this.act(() => path.goToColumn(column)),
    }, column === 0 ? this.opening() : this.step(from, at, path.depths[from] - shallowest), this.remarks(at));
  }

  /** opening stands for the start, or for the way there while that is folded. */
  opening() {
    const { path } = this;
    const { first, taken } = path.source;
    const way = counted(path.length(0, first), "step");
    if (path.first > 0) return html("div", { class: "opening" }, this.button("way", `▸ Show the ${way} before`, () => path.showWay(true)));
    return html("div", { class: "opening" },
      taken > 0 ? `After step ${number(taken)}` : "Start", !path.isProgram && html("code", {}, path.head(0, short)),
      first > 0 && this.button("way", `▾ Hide the first ${way}`, () => path.showWay(false)));
  }

  /**
   * @param {string} name
   * @param {string} text
   * @param {() => void} change
   */
  button(name, text, change) {
    /** @param {Event} event */
    const onclick = (event) => {
      event.stopPropagation();
      this.act(change, { stay: true });
    };
    return html("button", { class: "fold", "data-do": name, onclick }, text);
  }

  /**
   * step shows one step, or a whole call.
   * @param {number} from
   * @param {number} to
   * @param {number} level
   */
  step(from, to, level) {
    const { path } = this;
    const step = path.steps[from];
    const effects = to > from + 1 ? this.effectsOfCall(from, to) : (step.effects ?? []);
    const fold = path.folded.has(from) ? `▸ show ${counted(path.length(from, to), "step")}` : "▾ hide steps";
    const text = html("span", { class: "text" },
      html("code", {}, this.action(from, to)),
      effects.length > 0 && html("code", { class: "effects" }, `→ ${effects.join(", ")}`),
      step.label && html("code", { class: "label" }, step.label),
      step.omitted ? html("span", { class: "quiet" }, `${counted(step.omitted, "step")}, left out`) : null,
      path.returns.has(from) && this.button("call", fold, () => path.toggle(from)));
    text.style.paddingLeft = `${14 * Math.min(level, DEEPEST)}px`;
    return html("div", { class: "step" },
      html("span", { class: "number" }, number(path.taken[from] + 1)), text,
      step.line > 0 && html("span", { class: "place", title: step.at }, `line ${step.line}`));
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  action(from, to) {
    const { path } = this;
    const step = path.steps[from];
    if (step.stays) return "(the run is over, and stays)";
    if (path.isProgram) return step.statement;
    if (to > from + 1 || step.omitted) return `call ${calleeOf(step)}, back in ${path.head(to, short)}`;
    if (step.kind === "call") return `call ${calleeOf(step)}`;
    if (step.kind === "ret") return `return to ${path.head(to, short)}`;
    return `go to ${short(data.names[step.state])}<${step.push.map((id) => short(data.names[id])).join(" ")}>`;
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  effectsOfCall(from, to) {
    const { path } = this;
    const before = new Map(path.valuesAt(from).map(({ name, value }) => [name, value]));
    const changes = path.valuesAt(to).filter(({ name, value }) => before.get(name) !== value).map(({ name, value }) => `${name} = ${value}`);
    const last = path.steps[to - 1];
    return [path.steps[from].invocation, last.throws ? "throws" : last.outcome, ...changes].filter(Boolean);
  }

  /**
   * remarks says what there is to say of a position.
   * @param {number} at
   * @returns {Child}
   */
  remarks(at) {
    const { source, steps, scenes } = this.path;
    const isLast = at === steps.length;
    /** @type {(tone: string, ...content: Child[]) => HTMLElement} */
    const remark = (tone, ...content) => html("div", { class: `remark ${tone}` }, content);
    const problem = isLast && scenes[at]?.problem;
    const ending = isLast && this.ending();
    return [
      this.reasons.get(at)?.map((reason) => remark("reason", claim(reason))),
      source.fair.filter(({ position }) => position === at).map(({ text }) => remark("cycle", text)),
      at === source.loop && remark("cycle", "↓ The loop starts here."),
      problem && remark("problem", problem),
      ending && remark(source.loop === null ? "ending" : "cycle", ending),
      this.breaks && at === source.focus && !(isLast && (source.loop !== null || source.cut)) && remark("breaks", "The check fails here."),
    ];
  }

  ending() {
    const { source, taken, steps } = this.path;
    if (source.cut) return "The path goes on, and is too long to show whole.";
    if (source.loop === null) return source.end && ENDINGS[source.end];
    const [first, last] = [taken[source.loop] + 1, taken[steps.length]];
    const round = first === last ? `Step ${number(first)} repeats` : `Steps ${number(first)} to ${number(last)} repeat`;
    return `↺ ${round} forever${source.growth > 0 ? `, and the stack grows by ${source.growth} each round` : ""}.`;
  }
}
