// What is shown of the current position: the rule that led there, the values and the stack.

import { calleeOf, data, short, whole } from "./data.js";
import { capital, classes, counted, html, number } from "./dom.js";
import { when } from "./path.js";
/** @import { Child } from "./dom.js" */
/** @import { Path, Stack } from "./path.js" */

const STACK_ROWS = 200;
const NOT_KNOWN = "It may have changed in the steps that are left out.";

/**
 * @param {Path} path
 * @returns {Child}
 */
export function positionPanel(path) {
  const [at, before] = [path.position, path.previous];
  const globals = path.scenes[at]?.globals;
  const state = data.names[path.states[at]];
  return [
    !path.isProgram && rulePanel(path),
    html("h3", {}, capital(when(path.taken[at]))),
    !path.isProgram && html("ol", { class: "cells state" },
      html("li", { class: classes({ changed: path.states[at] !== path.states[before] }), title: state.text },
        html("span", { class: "symbol" }, short(state)), html("span", { class: "place" }, "state"))),
    globals !== undefined && valueTable(globals, path.scenes[before]?.globals),
    stackPanel(path),
  ];
}

/**
 * @param {Path} path
 * @returns {Child}
 */
function rulePanel(path) {
  const [from, to] = [path.previous, path.position];
  if (to === 0) return null;
  const step = path.steps[from];
  const result = `${data.names[step.state].text}<${step.push.map((id) => data.names[id].text).join(" ")}>`;
  const steps = counted(path.length(from, to), "step");
  let remark = null;
  if (step.stays) remark = "No rule applies, so the configuration stays.";
  else if (step.omitted) remark = `A whole call of ${calleeOf(step)}. Its ${steps} are too many to list.`;
  else if (to > from + 1) remark = `This call and its return, ${steps} in all, are folded.`;
  else if (step.callees && !step.callees.includes(step.push[0])) remark = `A call of ${calleeOf(step, whole)}.`;
  return [
    html("h3", {}, "Rule", html("span", { class: "place", title: step.at }, step.at.replace(/^.*[\\/]/, ""))),
    !step.stays && html("p", { class: "rule" }, path.head(from), html("span", { class: `arrow ${step.kind}` }, ` -${step.kind}-> `), result),
    step.label && html("p", {}, html("code", { class: "label" }, step.label)),
    remark && html("p", { class: "quiet" }, remark),
  ];
}

/**
 * valueTable lists some values, and marks those that differ from the former ones.
 * @param {number} id
 * @param {number | undefined} formerID
 */
function valueTable(id, formerID) {
  const former = new Map(data.values[formerID ?? id].map(({ name, value }) => [name, value]));
  return data.values[id].length > 0 && html("dl", { class: "variables" }, data.values[id].map(({ name, value }) => {
    const changed = formerID === undefined || former.get(name) !== value;
    return html("div", { class: classes({ changed }), title: value === "?" ? NOT_KNOWN : null }, html("dt", {}, name), html("dd", {}, value));
  }));
}

/**
 * @param {Path} path
 * @returns {Child}
 */
function stackPanel(path) {
  const cells = [];
  let [stack, former] = [path.stacks[path.position], path.stacks[path.previous]];
  const height = path.heightOf(stack);
  for (; stack && cells.length < STACK_ROWS; stack = stack.below) {
    while (former && former.height > stack.height) former = former.below;
    cells.push(stackCell(stack, former?.height === stack.height ? former : null));
  }
  const rest = path.heightOf(stack);
  return [
    html("h3", {}, "Stack", html("span", { class: "place" }, counted(height, path.isProgram ? "procedure" : "symbol"))),
    cells.length > 0 && html("ol", { class: "cells stack" }, cells),
    rest > 0 && html("p", { class: "quiet" }, `and ${number(rest)} more`),
  ];
}

/**
 * @param {NonNullable<Stack>} cell
 * @param {Stack} former what lay at the same height before
 */
function stackCell({ symbol, frame }, former) {
  const name = data.names[symbol];
  const changed = former?.symbol !== symbol;
  if (!frame) return html("li", { class: classes({ symbol: true, changed }), title: name.text }, short(name));
  return html("li", { class: classes({ changed }), title: name.text },
    html("span", { class: "symbol" }, short(name)),
    frame.line > 0 && html("span", { class: "place" }, `line ${frame.line}`),
    valueTable(frame.locals, former?.frame?.locals));
}
