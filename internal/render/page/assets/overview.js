// An Overview shows the depth along a whole path that is too wide for the window, and takes the reader to any part.

import { build, svg } from "./dom.js";
/** @import { Diagram, View } from "./diagram.js" */
/** @import { Act } from "./viewer.js" */

const OVERVIEW_HEIGHT = 34;

export class Overview {
  /**
   * @param {Diagram} diagram
   * @param {Act} act
   */
  constructor(diagram, act) {
    this.diagram = diagram;
    /** @type {number[]} the diagram's, when the profile was last drawn */
    this.xs = [];
    this.scale = 1;
    this.profile = svg("path", { class: "profile" });
    this.window = svg("rect", { class: "window", y: 0, height: OVERVIEW_HEIGHT });
    this.cursor = svg("rect", { class: "cursor", y: 0, width: 2, height: OVERVIEW_HEIGHT });
    /** @param {PointerEvent} event */
    const seek = (event) => {
      if (event.buttons !== 1) return;
      const box = this.node.getBoundingClientRect();
      act(() => diagram.path.goToColumn(diagram.columnNear(((event.clientX - box.left) / box.width) * diagram.width)));
    };
    /** @type {SVGElement} */
    this.node = svg("svg", { class: "overview", height: OVERVIEW_HEIGHT, onpointerdown: seek, onpointermove: seek },
      this.window, this.profile, this.cursor);
  }

  /** @param {View} view */
  draw(view) {
    const { xs, width, path } = this.diagram;
    const scale = view.width / width;
    this.node.classList.toggle("hidden", scale >= 1);
    if (this.xs !== xs || this.scale !== scale) {
      [this.xs, this.scale] = [xs, scale];
      this.profile.setAttribute("d", this.outline());
    }
    build(this.window, { x: view.left * scale, width: Math.max(2, view.width * scale) }, []);
    build(this.cursor, { x: xs[path.column] * scale - 1 }, []);
  }

  /** outline has one stroke for each pixel, from the least to the greatest depth in it. */
  outline() {
    const { xs, range } = this.diagram;
    /** @param {number} depth */
    const y = (depth) => 5 + (depth - range.low) * Math.min(8, (OVERVIEW_HEIGHT - 10) / Math.max(1, range.high - range.low));
    /** @param {number} column */
    const pixel = (column) => Math.round(xs[column] * this.scale);
    let outline = "";
    for (let first = 0, last = 0; first < xs.length; first = ++last) {
      while (last + 1 < xs.length && pixel(last + 1) === pixel(first)) last++;
      const { low, high } = this.diagram.depthRange(first, last);
      outline += `${first === 0 ? "M" : "L"}${pixel(first)} ${y(low)}V${y(high)}`;
    }
    return outline;
  }
}
