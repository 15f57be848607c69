// The reasons for a verdict. Each says at which step it is true, so none can be taken for a word on the current step.

import { short } from "./data.js";
import { capital, html } from "./dom.js";
import { when } from "./path.js";
/** @import { End, Place, Reason } from "./data.js" */
/** @import { Child } from "./dom.js" */

/**
 * truth is how the whole page says true and false. Red is for a check that fails, so false has none.
 * @param {boolean} holds
 */
export const truth = (holds, span = "") => html("span", { class: `truth ${holds}` }, `${holds}${span}`);

/**
 * A formula with very long names reads better if its lines are filled.
 * @type {(tag: "p" | "code", text: string) => HTMLElement}
 */
export const formulaText = (tag, text) => html(tag, { class: /\S{48}/.test(text) ? "formula long" : "formula" }, text);

/** @type {Record<End, string>} */
export const ENDINGS = {
  goal: "",
  stuck: "The run ends here.",
  returned: "The procedure returns here.",
  "no-return": "The call here cannot return.",
};

/**
 * claim says what a reason says of its place.
 * @param {Reason} reason
 * @returns {Child}
 */
export const claim = (reason, spell = short) => [
  truth(reason.holds, reason.span), " ", formulaText("code", spell(reason.formula)),
  reason.values.length > 0 && html("span", { class: "values" }, " with ",
    reason.values.map((value, i) => [i > 0 && " ", html("span", {}, value, i + 1 < reason.values.length && ",")])),
  reason.note && html("div", { class: "quiet" }, `${capital(reason.note)}.`),
];

/**
 * leaves returns the reasons that need no others.
 * @param {Reason[]} reasons
 * @returns {Reason[]}
 */
export const leaves = (reasons) => reasons.flatMap((reason) => (reason.under.length > 0 ? leaves(reason.under) : [reason]));

/**
 * @param {Reason[]} reasons
 * @param {(place: Place) => void} goTo
 * @returns {Child}
 */
export function reasonTree(reasons, goTo) {
  /** @param {Place | null} place */
  const link = (place) => place
    ? html("button", { class: "link when", onclick: () => goTo(place) }, capital(when(place.taken)), place.path > 0 && ` of path ${place.path + 1}`)
    : html("span", { class: "when" }, "Beyond the steps shown");
  return reasons.length > 0 && html("ul", {}, reasons.map((reason) =>
    html("li", {},
      html("div", {},
        link(reason.place), " ", claim(reason, (label) => label.text),
        reason.title && html("span", { class: "shown-by" }, ` — shown by the ${reason.title} from there`),
        reason.end && html("div", { class: "quiet" }, ENDINGS[reason.end])),
      reasonTree(reason.under, goTo))));
}
