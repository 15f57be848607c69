// A Diagram draws a path as in Figure 1 of the BCARET paper: depth downward, global steps solid,
// abstract steps as arcs. It draws only the columns in sight, so a path of any length is as quick.

import { calleeOf, data, whole } from "./data.js";
import { build, clamp, counted, firstIndex, html, lastOf, svg } from "./dom.js";
/** @import { Path } from "./path.js" */
/** @import { Act } from "./viewer.js" */

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{
 *   left: number, width: number, height: number, first: number, last: number,
 *   low: number, high: number, y: (depth: number) => number,
 * }} View  What is in sight: pixels, columns and depths.
 */

const CHARACTER = 6.7; // the width of one in a label, in pixels
const LABEL = 11; // characters under a position
const WIDEST = 96; // of a step in a short path
const LEFT = 76;
const RIGHT = 84;
const TOP = 58;
const BOTTOM = 46;
const LEVEL = 66; // between two depths, if there is room
const LEVELS = 3; // that there is room for
const ARC = 26;

const ENDS = { "": "", goal: "end", stuck: "stops", returned: "returns", "no-return": "no return" };

/**
 * firstOf keeps the start of a text, where the names of procedures differ.
 * @type {(text: string, most: number) => string}
 */
const firstOf = (text, most) => ([...text].length > most ? [...text].slice(0, Math.max(0, most - 1)).join("") + "…" : text);

export class Diagram {
  /**
   * @param {Path} path
   * @param {Act} act
   */
  constructor(path, act) {
    this.path = path;
    this.act = act;
    const longest = path.states.reduce((most, _, at) => Math.max(most, ...this.captions(at).map((text) => text.length)), 0);
    this.leastPitch = Math.max(52, Math.min(longest, LABEL) * CHARACTER + 14);
    this.canvas = svg("svg", { role: "img", "aria-label": "The path, with the depth of calls downward" });
    this.extent = html("div", {}, this.canvas);
    this.node = html("div", { class: "diagram" }, this.extent);
    /** @type {number[]} those of the path, when it was last laid out */
    this.columns = [];
    /** @type {number[]} for each column */
    this.xs = [];
    this.range = { low: 0, high: 0 };
    this.pitch = this.rise = this.width = 0;
  }

  /**
   * captions returns the two lines under a position.
   * @param {number} at
   */
  captions(at) {
    const { stacks, states, isProgram } = this.path;
    const top = stacks[at] && data.names[stacks[at].symbol].text;
    if (isProgram) return top ? [`line ${stacks[at]?.frame?.line}`, top] : ["finished", ""];
    return [data.names[states[at]].text, top ?? "ε"];
  }

  /** layOut gives each column its x. */
  layOut() {
    const { columns } = this.path;
    if (this.columns === columns) return;
    this.columns = columns;
    this.pitch ||= clamp(Math.floor((this.node.clientWidth - LEFT - RIGHT) / (this.path.steps.length - this.path.first)), this.leastPitch, WIDEST);
    this.xs = [LEFT];
    for (const at of columns.slice(0, -1)) {
      const room = this.isClosed(at) ? this.closedLabel(at).length * CHARACTER + 34 : 0;
      this.xs.push(this.lastX + Math.max(this.pitch, room));
    }
    this.range = this.depthRange(0, columns.length - 1);
    this.rise = Math.min(this.range.high - this.range.low, LEVELS) * LEVEL;
    this.width = this.lastX + RIGHT;
    this.extent.style.width = `${this.width}px`;
  }

  get lastX() {
    return this.xs[this.xs.length - 1];
  }

  /**
   * @param {number} first
   * @param {number} last
   */
  depthRange(first, last) {
    let [low, high] = [Infinity, -Infinity];
    for (let column = first; column <= last; column++) {
      const depth = this.path.depths[this.columns[column]];
      [low, high] = [Math.min(low, depth), Math.max(high, depth)];
    }
    return { low, high };
  }

  /**
   * isClosed reports whether a whole call is drawn as one step.
   * @param {number} at
   */
  isClosed(at) {
    return this.path.folded.has(at) || this.path.steps[at].kind === "over";
  }

  /** @param {number} at */
  closedLabel(at) {
    const step = this.path.steps[at];
    if (step.omitted) return `${calleeOf(step)} · ${counted(step.omitted, "step")} left out`;
    return `▸ ${calleeOf(step)} · ${counted(this.path.length(at, this.path.returnOf(at)), "step")}`;
  }

  /** @param {number} x */
  columnNear(x) {
    return firstIndex(this.xs.length - 1, (column) => this.cell(column).right > x);
  }

  /**
   * cell returns the stretch that belongs to a column.
   * @param {number} column
   */
  cell(column) {
    const x = this.xs[column];
    return { left: (x + (this.xs[column - 1] ?? x - this.pitch)) / 2, right: (x + (this.xs[column + 1] ?? x + this.pitch)) / 2 };
  }

  /** @param {number} column */
  reveal(column) {
    const { clientWidth, scrollLeft } = this.node;
    const margin = Math.min(1.5 * this.pitch, clientWidth / 3);
    this.node.scrollLeft = clamp(scrollLeft, this.xs[column] + margin - clientWidth, this.xs[column] - margin);
  }

  /** @returns {View} */
  view() {
    const { scrollLeft: left, clientWidth: width } = this.node;
    const first = Math.max(0, this.columnNear(left) - 1);
    const last = Math.min(this.xs.length - 1, this.columnNear(left + width) + 1);
    const { low, high } = this.range.high - this.range.low > LEVELS ? this.depthRange(first, last) : this.range;
    const gap = Math.min(LEVEL, this.rise / Math.max(1, high - low));
    return { left, width, height: TOP + this.rise + BOTTOM, first, last, low, high, y: (depth) => TOP + (depth - low) * gap };
  }

  /** @param {View} view */
  draw(view) {
    const shown = Array.from({ length: view.last - view.first + 1 }, (_, i) => view.first + i);
    const calls = new Set(shown.map((column) => this.columns[column]));
    const { callers, depths, first } = this.path;
    for (let at = callers[this.columns[view.first]]; at !== null && at >= first && depths[at] >= view.low; at = callers[at]) calls.add(at);
    /** @param {number} column */
    const point = (column) => ({ x: this.xs[column] - view.left, y: view.y(this.path.depths[this.columns[column]]) });
    build(this.canvas, { width: view.width, height: view.height }, [
      this.loop(view),
      this.levels(view),
      shown.map((column) => this.target(column, view)),
      shown.slice(0, -1).map((column) => this.edge(this.columns[column], point(column), point(column + 1))),
      shown.map((column) => this.dot(column, point(column))),
      [...calls].map((at) => this.call(at, point, view)),
      this.ending(point(this.xs.length - 1)),
    ]);
  }

  /** @param {View} view */
  levels(view) {
    const lines = [];
    for (let depth = view.low; depth <= view.high; depth++) {
      const y = view.y(depth);
      lines.push(svg("line", { class: "level", x1: 0, x2: view.width, y1: y, y2: y }));
      lines.push(svg("text", { class: "depth", x: 10, y: y - 5 }, depth === view.low ? `depth ${depth}` : `${depth}`));
    }
    return lines;
  }

  /** @param {View} view */
  loop(view) {
    const { loop, growth } = this.path.source;
    if (loop === null) return null;
    const left = Math.max(-1, this.xs[this.path.columnOf(loop)] - view.left);
    const right = Math.min(view.width + 1, this.lastX - view.left);
    if (right <= left) return null;
    const text = growth > 0 ? `↺ forever, the stack growing by ${growth}` : "↺ forever";
    return svg("g", { class: "loop" },
      svg("rect", { x: left, y: 0, width: right - left, height: view.height }),
      svg("text", { x: Math.max(left, 0) + 6, y: 15 }, text));
  }

  /**
   * target takes the clicks on a column, and shows whether it is the current one.
   * @param {number} column
   * @param {View} view
   */
  target(column, view) {
    const x = this.xs[column] - view.left - this.pitch / 2;
    return svg("rect", {
      class: column === this.path.column ? "target current" : "target", "data-position": this.columns[column],
      x, y: 0, width: this.pitch, height: view.height,
      onclick: () => this.act(() => this.path.goToColumn(column)),
    }, svg("title", {}, this.captions(this.columns[column]).join(" ")));
  }

  /**
   * @param {number} at
   * @param {Point} from
   * @param {Point} to
   */
  edge(at, from, to) {
    if (this.isClosed(at)) return null;
    const [middle, tip] = [(from.x + to.x) / 2, to.x - 6];
    const { kind } = this.path.steps[at];
    const hasLabel = from.y === to.y ? kind !== "int" : Math.abs(to.y - from.y) >= LEVEL;
    const line = from.y === to.y ? `H${tip}` : `C${middle + 8} ${from.y} ${middle - 14} ${to.y} ${tip - 5} ${to.y}H${tip}`;
    return svg("g", { class: "global" },
      svg("path", { d: `M${from.x} ${from.y}${line}` }),
      arrowhead(tip, to.y, 0),
      hasLabel && svg("text", { x: middle, y: (from.y + to.y) / 2 + (from.y === to.y ? -6 : 12) }, kind));
  }

  /**
   * @param {number} column
   * @param {Point} point
   */
  dot(column, { x, y }) {
    const at = this.columns[column];
    const former = column > 0 ? this.captions(this.columns[column - 1]) : [];
    return svg("g", { class: at === this.path.position ? "position current" : "position" },
      svg("circle", { cx: x, cy: y, r: at === this.path.position ? 6 : 4 }),
      this.captions(at).map((text, i) => svg("text", { class: text === former[i] ? "same" : null, x, y: y + 20 + 13 * i }, lastOf(text, LABEL))));
  }

  /**
   * call draws the name of a call, and the abstract step over it if it returns.
   * @param {number} at
   * @param {(column: number) => Point} point
   * @param {View} view
   */
  call(at, point, view) {
    const step = this.path.steps[at];
    if (!step?.callees) return null;
    const column = this.path.columnOf(at);
    const from = point(column);
    const name = svg("title", {}, calleeOf(step, whole));
    if (!step.omitted && !this.path.returns.has(at)) {
      return svg("text", { class: "callee", x: from.x + 12, y: from.y - 9 }, calleeOf(step), name);
    }
    const closed = this.isClosed(at);
    const to = point(closed ? column + 1 : this.path.columnOf(this.path.returnOf(at)));
    // An end that is out of sight is drawn just outside.
    const [left, right, y] = [Math.max(from.x, -200), Math.min(to.x, view.width + 200), from.y];
    const bend = Math.min(70, (right - left) / 2);
    const text = closed ? this.closedLabel(at) : firstOf(`▾ ${calleeOf(step)}`, Math.floor((right - left - 44) / CHARACTER));
    const width = text.length * CHARACTER + 14;
    const inSight = (Math.max(left, 0) + Math.min(right, view.width)) / 2;
    const middle = closed ? (from.x + to.x) / 2 : clamp(inSight, left + width / 2 + 12, right - width / 2 - 12);
    const [start, end] = closed ? [from.x, to.x] : [left, right];
    const arc = `M${start + 3} ${y - 5}Q${start + bend / 3} ${y - ARC} ${start + bend} ${y - ARC}H${end - bend}Q${end - bend / 3} ${y - ARC} ${end - 5} ${y - 7}`;
    return svg("g", { class: "abstract" },
      svg("path", { d: arc }),
      arrowhead(end - 4, y - 5, 45),
      svg("g", {
        class: step.omitted ? "pill" : "pill foldable", "data-call": at,
        onclick: () => this.act(() => this.path.toggle(at), { stay: true }),
      }, name,
        svg("rect", { x: middle - width / 2, y: y - ARC - 9, width, height: 18, rx: 9 }),
        svg("text", { x: middle, y: y - ARC + 4 }, text)));
  }

  /** @param {Point} point */
  ending({ x, y }) {
    const { end, cut, loop } = this.path.source;
    return svg("text", { class: "end", x: x + 13, y: y + 4 }, cut ? "goes on…" : loop !== null ? "↺ again" : ENDS[end]);
  }
}

/** @type {(x: number, y: number, degrees: number) => SVGElement} */
const arrowhead = (x, y, degrees) =>
  svg("path", { class: "head", d: "M0 0l-7 -3.5v7z", transform: `translate(${x} ${y}) rotate(${degrees})` });
