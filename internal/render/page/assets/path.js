// A Path holds the configurations along a path, which of its calls are folded, and where the reader is.
// Step i leads from position i to position i + 1. A column is a position that no folded call hides.

const OPEN_UP_TO = 24; // steps; a longer path starts with its calls folded

class Path {
  constructor(source) {
    this.source = source;
    this.steps = source.steps.map((id) => data.steps[id]);
    this.depths = [0, ...source.depths];
    this.states = [source.state, ...this.steps.map((step) => step.state)];
    // The stacks are linked lists that share their tails.
    const push = (word, stack) => word.reduceRight((below, symbol) => ({ symbol, below, height: this.heightOf(below) + 1 }), stack);
    this.stacks = [push(source.stack, null)];
    this.taken = [source.taken];
    this.returns = new Map(); // from the position of a call to that of its return point
    this.callers = [null]; // for each position, that of the innermost open call
    this.steps.forEach((step, i) => {
      this.stacks.push(push(step.push, this.stacks[i]?.below ?? null));
      this.taken.push(this.taken[i] + (step.omitted ?? 1));
      let caller = this.callers[i];
      if (step.kind === "call") {
        caller = i;
      } else if (caller !== null && this.depths[i + 1] < this.depths[i]) {
        this.returns.set(caller, i + 1);
        caller = this.callers[caller];
      }
      this.callers.push(caller);
    });
    this.position = 0;
    this.foldAll(this.steps.length > OPEN_UP_TO);
  }

  heightOf(stack) {
    return stack?.height ?? this.source.below;
  }

  // length counts the steps between two positions. Differences of taken could be rounded.
  length(from, to) {
    if (Number.isSafeInteger(this.taken[to])) return this.taken[to] - this.taken[from];
    return this.steps.slice(from, to).reduce((sum, step) => sum + (step.omitted ?? 1), 0);
  }

  // columnOf returns the column of a position, or of the folded call that hides it.
  columnOf(position) {
    return firstIndex(this.columns.length, (column) => this.columns[column] > position) - 1;
  }

  get column() {
    return this.columnOf(this.position);
  }

  goToColumn(column) {
    this.position = this.columns[clamp(column, 0, this.columns.length - 1)];
  }

  listColumns() {
    this.columns = [];
    for (let at = 0; at <= this.steps.length; at = this.folded.has(at) ? this.returns.get(at) : at + 1) this.columns.push(at);
    this.goToColumn(this.column);
  }

  foldAll(fold) {
    this.folded = new Set(fold ? this.returns.keys() : []);
    this.listColumns();
  }

  // toggle folds or unfolds the call at a position, if one returns from there.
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
    this.position = call;
    this.toggle(call);
  }
}

const calleeOf = (step, spell = short) => step.callees.map((id) => spell(data.names[id])).join(" / ");
const whole = (label) => label.text;

