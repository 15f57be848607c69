// A SourceView shows the text of a model, with the line that has just run and the one that runs next.

import { classes, html } from "./dom.js";
import { RowWindow } from "./window.js";
/** @import { Listing } from "./data.js" */
/** @import { Path } from "./path.js" */

const LINE = 20; // pixels

export class SourceView {
  /**
   * @param {Path} path
   * @param {Listing} listing
   */
  constructor(path, listing) {
    this.path = path;
    this.lines = listing.lines;
    this.window = new RowWindow(LINE, (index) => this.line(index + 1));
    this.window.resize(this.lines.length);
    this.node = html("section", { class: "source" },
      html("h3", {},
        html("span", { class: "place", title: listing.name }, listing.name.replace(/^.*[\\/]/, "")),
        html("span", { class: "legend" }, html("i", { class: "ran" }), "this step", listing.program && [html("i", { class: "here" }), "the run is here"])),
      this.window.node);
  }

  /** The line of the step that led to the current position, or 0. */
  get ran() {
    const { position, previous, steps } = this.path;
    return position > 0 ? steps[previous].line : 0;
  }

  /** The line of the statement that is about to run, or that has erred, or 0. */
  get here() {
    return this.path.stacks[this.path.position]?.frame?.line ?? 0;
  }

  /** @param {number} line */
  line(line) {
    const here = line === this.here;
    const erred = here && this.path.scenes[this.path.position]?.problem;
    return html("div", { class: classes({ line: true, ran: line === this.ran, here, erred }), "aria-current": here || null },
      html("span", { class: "number" }, `${here ? "▶ " : ""}${line}`), html("code", {}, this.lines[line - 1]));
  }

  draw() {
    // Both lines with some others around them, or else both alone, or else the one that the run has reached.
    const lines = [this.ran, this.here].filter((line) => line > 0);
    const bothFit = (Math.abs(this.ran - this.here) + 1) * LINE <= this.window.node.clientHeight;
    for (const around of bothFit ? [3, 0] : [3]) for (const line of lines) this.window.reveal(line - 1, around);
    this.window.draw();
  }
}
