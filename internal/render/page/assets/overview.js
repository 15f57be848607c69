// An Overview shows the depth along a whole path that is too wide for the window, and takes the reader to any part.

const OVERVIEW_HEIGHT = 34;

class Overview {
  constructor(diagram, act) {
    this.diagram = diagram;
    this.profile = svg("path", { class: "profile" });
    this.window = svg("rect", { class: "window", y: 0, height: OVERVIEW_HEIGHT });
    this.cursor = svg("rect", { class: "cursor", y: 0, width: 2, height: OVERVIEW_HEIGHT });
    const seek = (event) => {
      if (event.buttons !== 1) return;
      const box = this.node.getBoundingClientRect();
      act(() => diagram.path.goToColumn(diagram.columnNear(((event.clientX - box.left) / box.width) * diagram.width)));
    };
    this.node = svg("svg", { class: "overview", height: OVERVIEW_HEIGHT, onpointerdown: seek, onpointermove: seek },
      this.window, this.profile, this.cursor);
  }

  draw(view) {
    const { xs, width, path } = this.diagram;
    const scale = view.width / width;
    this.node.classList.toggle("hidden", scale >= 1);
    if (this.xs !== xs || this.scale !== scale) {
      [this.xs, this.scale] = [xs, scale];
      this.profile.setAttribute("d", this.outline());
    }
    build(this.window, { x: view.left * scale, width: Math.max(2, view.width * scale) }, []);
    this.cursor.setAttribute("x", xs[path.column] * scale - 1);
  }

  // outline has one stroke for each pixel, from the least to the greatest depth in it.
  outline() {
    const { xs, range } = this.diagram;
    const y = (depth) => 5 + (depth - range.low) * Math.min(8, (OVERVIEW_HEIGHT - 10) / Math.max(1, range.high - range.low));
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

