// A Viewer lets the reader step through one path. Its list, source, values and diagram all speak of the same position.

import { Diagram } from "./diagram.js";
import { fill, html, number } from "./dom.js";
import { lanes } from "./lanes.js";
import { Overview } from "./overview.js";
import { positionPanel } from "./panels.js";
import { Path, when } from "./path.js";
import { SourceView } from "./source.js";
import { StepList } from "./steps.js";
/** @import { PathData, Reason } from "./data.js" */

/** @typedef {(change: () => void, options?: {stay?: boolean}) => void} Act  It changes the path, and shows the result. */

/** @type {Record<string, string | undefined>} */
const FOCUS_NAMES = { fails: "To the failure", found: "To the first call" };

export class Viewer {
  /**
   * @param {PathData} source
   * @param {Reason[]} reasons that lie on the path
   * @param {string} status of the entry, if this is its main path
   */
  constructor(source, reasons, status) {
    const noted = [...reasons.map((reason) => reason.place?.position ?? 0), ...source.fair.map((fair) => fair.position)];
    const path = (this.path = new Path(source, noted));
    /** @type {Act} */
    const act = (change, options) => this.act(change, options);
    /** @param {number} columns */
    const move = (columns) => () => path.goToColumn(path.column + columns);
    /** @type {Record<string, () => void>} */
    this.keys = {
      ArrowLeft: move(-1), ArrowRight: move(1), Home: move(-Infinity), End: move(Infinity),
      ArrowDown: () => path.stepInto(), ArrowUp: () => path.stepOut(),
      f: () => path.toggle(path.position), a: () => path.foldAll(path.folded.size === 0), g: () => path.goTo(source.focus),
    };

    this.stepList = new StepList(path, reasons, status === "fails" && (source.role !== "" || source.isEnd), act);
    this.sourceView = path.listing && new SourceView(path, path.listing);
    this.diagram = new Diagram(path, act);
    this.overview = new Overview(this.diagram, act);
    this.counter = html("span", { class: "counter", "aria-live": "polite" });
    this.side = html("aside");
    this.lanes = html("ol", { class: "lanes" });
    this.lanesTitle = html("span");

    const moves = path.steps.length > 0;
    this.node = html("div", {},
      moves && this.toolbar(FOCUS_NAMES[status]),
      html("div", { class: this.sourceView ? "viewer with-source" : "viewer" }, this.stepList.node, this.sourceView?.node, this.side));
    /** The card with the diagram and the lanes. */
    this.chart = (moves || source.lanes.length > 1) && html("section", { class: "card chart" },
      moves && [
        html("h3", {}, "The depth of calls", html("span", { class: "legend" }, html("i", { class: "global" }), "a step", html("i", { class: "abstract" }), "a whole call")),
        this.diagram.node, this.overview.node,
      ],
      source.lanes.length > 0 && [
        html("h3", {}, this.lanesTitle, moves && html("span", { class: "legend" }, html("i", { class: "true" }), "true", html("i", { class: "false" }), "false")),
        this.lanes,
      ]);
    this.diagram.node.addEventListener("scroll", () => this.drawChart());
  }

  /** @param {string | undefined} focusName */
  toolbar(focusName) {
    const { path, keys } = this;
    /** @type {(name: string, text: string, title: string, change: () => void) => HTMLElement} */
    const button = (name, text, title, change) =>
      html("button", { "data-do": name, title, "aria-label": title, onclick: () => this.act(change) }, text);
    return html("div", { class: "toolbar" },
      html("span", { class: "buttons" },
        button("first", "⇤", "To the start (Home)", keys.Home),
        button("back", "←", "One step back (←)", keys.ArrowLeft),
        button("next", "→", "One step on (→)", keys.ArrowRight),
        button("last", "⇥", "To the end (End)", keys.End)),
      this.counter,
      focusName && html("span", { class: "buttons" }, button("focus", focusName, `${focusName} (g)`, keys.g)),
      path.returns.size > 0 && html("span", { class: "buttons" },
        button("fold", "Fold calls", "Fold calls (a)", () => path.foldAll(true)),
        button("unfold", "Unfold calls", "Unfold calls (a)", () => path.foldAll(false))));
  }

  /**
   * act makes a change, and scrolls to the current position unless told to stay.
   * @param {() => void} change
   */
  act(change, { stay = false } = {}) {
    change();
    const { path, diagram } = this;
    const taken = path.taken[path.position];
    fill(this.counter, `step ${number(taken)} of ${number(path.taken[path.steps.length])}`);
    fill(this.lanesTitle, `${path.source.lanesCut ? `The first ${path.source.lanes.length} parts` : "The parts"} of the formula ${when(taken)}`);
    fill(this.side, positionPanel(path));
    this.stepList.draw(stay);
    this.sourceView?.draw();
    diagram.layOut();
    if (!stay) diagram.reveal(path.column);
    this.drawChart();
  }

  drawChart() {
    const view = this.diagram.view();
    this.diagram.draw(view);
    this.overview.draw(view);
    fill(this.lanes, lanes(this.diagram, view));
  }
}
