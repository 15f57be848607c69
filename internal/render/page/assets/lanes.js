// The truth of the subformulas at the current position, each over a band that has it for the columns in sight.

import { data, short } from "./data.js";
import { classes, html, svg } from "./dom.js";
import { truth } from "./reasons.js";
/** @import { Diagram, View } from "./diagram.js" */

/**
 * @param {Diagram} diagram
 * @param {View} view
 */
export function lanes(diagram, view) {
  const { path } = diagram;
  return path.source.lanes.map(({ formula: id, level, own, binding, holds }) => {
    const formula = data.subformulas[id];
    const cells = [];
    for (let column = view.first; column <= view.last && path.steps.length > 0; column++) {
      const { left, right } = diagram.cell(column);
      const digit = holds[path.columns[column]];
      if (digit === "-") continue;
      cells.push(svg("rect", {
        class: classes({ true: digit === "1", current: column === path.column }),
        x: left - view.left + 1, y: 1, width: right - left - 2, height: 6, rx: 3,
      }));
    }
    const digit = holds[path.position];
    const line = html("div", { title: formula.text },
      digit === "-" ? html("span", { class: "truth open", title: "Its variable gets a value later on the path." }, "–") : truth(digit === "1"),
      html("code", {}, binding && html("span", { class: "quiet" }, `with ${binding}: `), short(formula)),
      own && html("span", { class: "quiet own" }, "the path is about this"));
    line.style.paddingLeft = `${14 + 14 * Math.min(level, 12)}px`;
    return html("li", {}, line, cells.length > 0 && svg("svg", { height: 8 }, cells));
  });
}
