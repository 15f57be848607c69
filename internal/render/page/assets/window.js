// A RowWindow scrolls through any number of rows of one height. Only those in sight exist.

import { fill, html, scrollTo } from "./dom.js";

export class RowWindow {
  /**
   * @param {number} height of a row, in pixels
   * @param {(index: number) => HTMLElement} row
   */
  constructor(height, row) {
    this.height = height;
    this.row = row;
    this.count = 0;
    this.rows = html("div", { class: "rows" });
    /** @type {HTMLElement} */
    this.node = html("div", { class: "scroller", onscroll: () => this.draw() }, this.rows);
  }

  /** @param {number} count */
  resize(count) {
    this.count = count;
    this.rows.style.height = `${count * this.height}px`;
  }

  /**
   * reveal scrolls to a row, with so many others on each side of it.
   * @param {number} index
   */
  reveal(index, around = 0) {
    scrollTo(this.node, (index - around) * this.height, (index + 1 + around) * this.height);
    this.draw();
  }

  draw() {
    const first = Math.min(Math.floor(this.node.scrollTop / this.height), this.count);
    const length = Math.min(Math.ceil(this.node.clientHeight / this.height) + 1, this.count - first);
    this.rows.style.paddingTop = `${first * this.height}px`;
    fill(this.rows, Array.from({ length }, (_, i) => this.row(first + i)));
  }
}
