// A Path holds the configurations along a path, what of it is folded, and where the reader is.
// Step i leads from position i to position i + 1. A column is a position that no fold hides.

import { data, whole } from "./data.js";
import { clamp, firstIndex, number } from "./dom.js";
/** @import { Frame, PathData, Value } from "./data.js" */

/** @typedef {{symbol: number, frame?: Frame, below: Stack, height: number} | null} Stack  Stacks share their tails. */

const OPEN_UP_TO = 24; // steps; a longer path starts with its calls folded

export class Path {
  /**
   * @param {PathData} source
   * @param {number[]} noted the positions that must be in sight at first
   */
  constructor(source, noted) {
    this.source = source;
    this.listing = source.source === null ? null : data.sources[source.source];
    this.isProgram = this.listing?.program ?? false;
    this.steps = source.steps.map((id) => data.steps[id]);
    this.depths = [0, ...source.depths];
    this.states = [source.state, ...this.steps.map((step) => step.state)];
    this.scenes = [source.scene, ...this.steps.map((step) => step.scene)];
    this.stacks = [this.push(source.stack, source.scene?.frames, null)];
    this.taken = [source.taken];
    /** @type {Map<number, number>} from the position of a call to that of its return point */
    this.returns = new Map();
    /** @type {(number | null)[]} for each position, that of the innermost open call */
    this.callers = [null];
    this.steps.forEach((_, i) => this.follow(i));

    this.position = source.focus;
    this.first = source.first; // the steps before it are folded away
    /** @type {Set<number>} the positions of the calls that are folded */
    this.folded = new Set(this.steps.length - this.first > OPEN_UP_TO ? this.returns.keys() : []);
    /** @type {number[]} */
    this.columns = [];
    for (const position of [...noted, source.loop ?? 0, this.first, source.focus - 1, source.focus]) this.unfoldAround(position);
    this.listColumns();
  }

  /**
   * @param {number[]} word
   * @param {Frame[] | undefined} frames
   * @param {Stack} stack
   */
  push(word, frames, stack) {
    return word.reduceRight((below, symbol, i) => ({ symbol, frame: frames?.[i], below, height: this.heightOf(below) + 1 }), stack);
  }

  /**
   * follow adds the position after a step.
   * @param {number} i
   */
  follow(i) {
    const step = this.steps[i];
    const below = this.stacks[i]?.below ?? null;
    // A return moves the caller on, and may store its result there.
    const resumed = below && step.scene && step.push.length === 0;
    this.stacks.push(resumed ? { ...below, frame: step.scene?.frames[0] } : this.push(step.push, step.scene?.frames, below));
    this.taken.push(this.taken[i] + (step.omitted ?? 1));
    let caller = this.callers[i];
    if (step.kind === "call") {
      caller = i;
    } else if (caller !== null && this.depths[i + 1] < this.depths[i]) {
      this.returns.set(caller, i + 1);
      caller = this.callers[caller];
    }
    this.callers.push(caller);
  }

  /** @param {Stack} stack */
  heightOf(stack) {
    return stack?.height ?? this.source.below;
  }

  /**
   * length counts the steps between two positions. Differences of taken could be rounded.
   * @param {number} from
   * @param {number} to
   */
  length(from, to) {
    if (Number.isSafeInteger(this.taken[to])) return this.taken[to] - this.taken[from];
    return this.steps.slice(from, to).reduce((sum, step) => sum + (step.omitted ?? 1), 0);
  }

  /**
   * head spells the state and the top symbol at a position.
   * @param {number} at
   */
  head(at, spell = whole) {
    const stack = this.stacks[at];
    return `${spell(data.names[this.states[at]])}<${stack ? spell(data.names[stack.symbol]) : ""}>`;
  }

  /**
   * valuesAt returns the globals, and then the locals of the top frame.
   * @param {number} at
   * @returns {Value[]}
   */
  valuesAt(at) {
    return [this.scenes[at]?.globals, this.stacks[at]?.frame?.locals].flatMap((id) => (id === undefined ? [] : data.values[id]));
  }

  /**
   * columnOf returns the column of a position, or of the fold that hides it.
   * @param {number} position
   */
  columnOf(position) {
    return Math.max(0, firstIndex(this.columns.length, (column) => this.columns[column] > position) - 1);
  }

  get column() {
    return this.columnOf(this.position);
  }

  /** The position that the reader would come from. */
  get previous() {
    return this.column > 0 ? this.columns[this.column - 1] : Math.max(0, this.position - 1);
  }

  /**
   * returnOf returns the position after a call, or after any other step.
   * @param {number} at
   */
  returnOf(at) {
    return this.returns.get(at) ?? at + 1;
  }

  listColumns() {
    this.columns = [];
    for (let at = this.first; at <= this.steps.length; at = this.folded.has(at) ? this.returnOf(at) : at + 1) this.columns.push(at);
    this.position = this.columns[this.column];
  }

  /**
   * goToColumn unfolds the way there, if the column lies before the first.
   * @param {number} column
   */
  goToColumn(column) {
    if (column < 0 && this.first > 0) {
      const first = this.first;
      this.showWay(true);
      column += this.columnOf(first);
    }
    this.position = this.columns[clamp(column, 0, this.columns.length - 1)];
  }

  /**
   * goTo unfolds whatever hides a position.
   * @param {number} position
   */
  goTo(position) {
    if (position < this.first) this.showWay(true);
    this.unfoldAround(position);
    this.position = position;
    this.listColumns();
  }

  /** @param {number} position */
  unfoldAround(position) {
    for (let call = this.callers[position] ?? null; call !== null; call = this.callers[call]) this.folded.delete(call);
  }

  /** @param {boolean} shown */
  showWay(shown) {
    const { first } = this.source;
    this.first = shown ? 0 : first;
    if (shown && first > OPEN_UP_TO) {
      for (const [call, back] of this.returns) if (back <= first) this.folded.add(call);
    }
    this.unfoldAround(first);
    this.listColumns();
  }

  /** @param {boolean} fold */
  foldAll(fold) {
    this.folded = new Set(fold ? this.returns.keys() : []);
    this.listColumns();
  }

  /**
   * toggle folds or unfolds the call at a position, if one returns from there.
   * @param {number} call
   */
  toggle(call) {
    if (!this.returns.has(call)) return;
    if (!this.folded.delete(call)) this.folded.add(call);
    this.listColumns();
  }

  stepInto() {
    if (this.folded.has(this.position)) this.toggle(this.position);
    this.goToColumn(this.column + 1);
  }

  stepOut() {
    const call = this.callers[this.position];
    if (call === null) return;
    this.goTo(call);
    this.toggle(call);
  }
}

/**
 * when names the position that so many steps lead to.
 * @param {number} taken
 */
export const when = (taken) => (taken > 0 ? `after step ${number(taken)}` : "at the start");
