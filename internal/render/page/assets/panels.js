// What is shown of the current position: the step that led there, the stack, and the truth of the subformulas.

const STACK_ROWS = 200;

const spellWord = (ids) => ids.map((id) => data.names[id].text).join(" ");

function headOf(path, at) {
  const stack = path.stacks[at];
  return `${data.names[path.states[at]].text}<${stack ? data.names[stack.symbol].text : ""}>`;
}

function stepPanel(path) {
  const to = path.position;
  if (path.steps.length === 0) return null;
  if (to === 0) {
    const { taken } = path.source;
    return [html("h3", {}, "Rule"), html("p", { class: "quiet" }, taken > 0 ? `This path starts after step ${number(taken)}.` : "No step has been taken yet.")];
  }
  const from = path.columns[path.column - 1];
  const step = path.steps[from];
  const head = html("span", {}, headOf(path, from));
  const arrow = (kind) => html("span", { class: `arrow ${kind}` }, ` -${kind}-> `);
  let rule = html("p", { class: "rule" }, head, arrow(step.kind), html("span", {}, `${data.names[step.state].text}<${spellWord(step.push)}>`));
  if (step.stays) rule = html("p", { class: "quiet" }, "No rule applies, so the configuration stays.");
  const steps = counted(path.length(from, to), "step");
  let remark = null;
  if (step.omitted) remark = `A whole call of ${calleeOf(step)}. Its ${steps} are too many to list.`;
  else if (to > from + 1) remark = `This call and its return, ${steps} in all, are folded.`;
  else if (step.callees && !step.callees.includes(step.push[0])) remark = `A call of ${calleeOf(step, whole)}.`;
  return [
    html("h3", {}, "Rule", html("span", { class: "place", title: step.at }, step.at.replace(/^.*[\\/]/, ""))),
    rule,
    remark && html("p", { class: "quiet" }, remark),
  ];
}

function stackPanel(path) {
  const row = (id, changed) =>
    html("li", { class: changed ? "changed" : null, title: data.names[id].text }, short(data.names[id]));
  const [at, before] = [path.position, path.columns[Math.max(0, path.column - 1)]];
  const symbols = [];
  let [stack, former] = [path.stacks[at], path.stacks[before]];
  for (; stack && symbols.length < STACK_ROWS; stack = stack.below) {
    while (former?.height > stack.height) former = former.below;
    symbols.push(row(stack.symbol, former?.height !== stack.height || former.symbol !== stack.symbol));
  }
  const rest = path.heightOf(stack);
  return [
    html("h3", {}, "State"),
    html("ol", { class: "cells state" }, row(path.states[at], path.states[at] !== path.states[before])),
    html("h3", {}, "Stack", html("span", { class: "place" }, counted(path.heightOf(path.stacks[at]), "symbol"))),
    symbols.length > 0 && html("ol", { class: "cells stack" }, symbols),
    rest > 0 && html("p", { class: "quiet" }, `and ${number(rest)} more`),
  ];
}

// lanes lists the subformulas with their truth here, each over a band that has it for the columns in sight.
function lanes(diagram, view) {
  const { path } = diagram;
  return path.source.lanes.map(({ formula: id, level, own, binding, holds }) => {
    const formula = data.subformulas[id];
    const cells = [];
    for (let column = view.first; column <= view.last && path.steps.length > 0; column++) {
      const { left, right } = diagram.cell(column);
      const truth = holds[path.columns[column]] === "1" ? "holds" : "fails";
      cells.push(svg("rect", {
        class: column === path.column ? `${truth} current` : truth,
        x: left - view.left + 1, width: right - left - 2, height: 5, rx: 2.5,
      }));
    }
    const line = html("div", { class: own ? "own" : null, title: formula.text },
      mark(holds[path.position] === "1" ? "holds" : "fails"),
      html("code", {}, binding && html("span", { class: "quiet" }, `with ${binding}: `), short(formula)));
    line.style.paddingLeft = `${14 + 16 * Math.min(level, 12)}px`;
    return html("li", {}, line, cells.length > 0 && svg("svg", { height: 5 }, cells));
  });
}

