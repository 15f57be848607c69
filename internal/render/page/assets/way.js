// The way to a finding's calls, in the terms of the scanned program. It opens on the first of them.

import { classes, counted, fill, html } from "./dom.js";
/** @import { WayStep } from "./data.js" */

/** @param {WayStep[]} way */
export function wayCard(way) {
  const firstCall = Math.max(0, way.findIndex((step) => step.key));
  const list = html("ol", { class: "steps" });
  /** @param {boolean} whole */
  const show = (whole) => {
    const first = whole ? 0 : firstCall;
    const shown = way.slice(first);
    const shallowest = shown.reduce((least, step) => Math.min(least, step.depth), Infinity);
    const before = counted(firstCall, "step");
    fill(list,
      firstCall > 0 && html("li", {}, html("div", { class: "opening" },
        html("button", { class: "fold", "data-do": "way", onclick: () => show(!whole) }, whole ? `▾ Hide the first ${before}` : `▸ Show the ${before} before`))),
      shown.map((step, i) => {
        const text = html("span", { class: "text" }, html("code", {}, step.text));
        text.style.paddingLeft = `${14 * Math.min(step.depth - shallowest, 8)}px`;
        return html("li", { class: classes({ key: step.key, current: first + i === firstCall }) },
          html("div", { class: "step" }, html("span", { class: "number" }, step.place), text));
      }));
  };
  show(false);
  return html("section", { class: "card way" }, html("h3", {}, "The way through the program"), list);
}
