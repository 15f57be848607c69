// A Viewer lets the reader step through one path.

class Viewer {
  constructor(source) {
    const path = (this.path = new Path(source));
    const act = (change, options) => this.act(change, options);
    const move = (columns) => () => path.goToColumn(path.column + columns);
    this.keys = {
      ArrowLeft: move(-1), ArrowRight: move(1), Home: move(-Infinity), End: move(Infinity),
      ArrowDown: () => path.stepInto(), ArrowUp: () => path.stepOut(),
      f: () => path.toggle(path.position), a: () => path.foldAll(path.folded.size === 0),
    };
    const button = (name, text, title, change) =>
      html("button", { "data-do": name, title, "aria-label": title, onclick: () => act(change) }, text);

    this.diagram = new Diagram(path, act);
    this.overview = new Overview(this.diagram, act);
    this.counter = html("span", { class: "counter", "aria-live": "polite" });
    this.lanes = html("ol", { class: "lanes" });
    this.side = html("aside");
    this.node = html("div", { class: path.steps.length > 0 ? "viewer" : "viewer still" },
      html("div", { class: "stage" },
        html("div", { class: "toolbar" },
          html("span", { class: "buttons" },
            button("first", "⇤", "To the start (Home)", this.keys.Home),
            button("back", "←", "One step back (←)", this.keys.ArrowLeft),
            button("next", "→", "One step on (→)", this.keys.ArrowRight),
            button("last", "⇥", "To the end (End)", this.keys.End)),
          this.counter,
          html("span", { class: "legend" }, html("i", { class: "global" }), "global", html("i", { class: "abstract" }), "abstract"),
          path.returns.size > 0 && html("span", { class: "buttons" },
            button("fold", "Fold calls", "Fold all calls (a)", () => path.foldAll(true)),
            button("unfold", "Unfold", "Unfold all calls (a)", () => path.foldAll(false)))),
        this.diagram.node, this.overview.node,
        source.lanes.length > 0 && html("h3", {}, source.lanesCut ? `The first ${source.lanes.length} subformulas` : "Subformulas"), this.lanes),
      this.side);
    this.diagram.node.addEventListener("scroll", () => this.draw());
  }

  // act makes a change, and scrolls to the current position unless told to stay.
  act(change, { stay = false } = {}) {
    change();
    const { path, diagram } = this;
    diagram.layOut();
    if (!stay) diagram.reveal(path.column);
    fill(this.counter, `step ${number(path.taken[path.position])} of ${number(path.taken.at(-1))}`);
    fill(this.side, stepPanel(path), stackPanel(path));
    this.draw();
  }

  draw() {
    const view = this.diagram.view();
    this.diagram.draw(view);
    this.overview.draw(view);
    fill(this.lanes, lanes(this.diagram, view));
  }
}

