// What Go has written into the page. The structs in data.go, path.go, reasons.go and tables.go explain the fields.

/**
 * @typedef {{text: string, short?: string}} Label
 * @typedef {{label: string, value: string}} Fact
 * @typedef {{name: string, value: string}} Value
 * @typedef {{line: number, locals: number}} Frame
 * @typedef {{globals: number, frames: Frame[], problem?: string}} Scene
 * @typedef {{name: string, program: boolean, lines: string[]}} Listing
 * @typedef {{formula: number, level: number, own?: boolean, binding?: string, holds: string}} Lane
 * @typedef {{path: number, position: number, taken: number}} Place
 * @typedef {{place: string, depth: number, text: string, key: boolean}} WayStep
 * @typedef {"goal" | "stuck" | "returned" | "no-return"} End
 *
 * @typedef {{
 *   kind: "int" | "call" | "ret" | "over", state: number, push: number[], at: string, line: number,
 *   label?: string, callees?: number[], omitted?: number, stays?: boolean,
 *   statement?: string, invocation?: string, outcome?: string, throws?: boolean, effects?: string[], scene?: Scene,
 * }} Step
 *
 * @typedef {{
 *   role: "" | "witness" | "counterexample", formula: Label, source: number | null,
 *   state: number, stack: number[], below: number, scene: Scene | null, taken: number, steps: number[], depths: number[],
 *   loop: number | null, growth: number, fair: {text: string, position: number}[], end: End | "", cut: boolean, isEnd: boolean,
 *   focus: number, first: number, lanes: Lane[], lanesCut: boolean,
 * }} PathData
 *
 * @typedef {{
 *   holds: boolean, span: string, formula: Label, values: string[], note: string,
 *   place: Place | null, title?: string, end?: End, under: Reason[],
 * }} Reason
 *
 * @typedef {{
 *   name: string, status: string, section: string, level: string, minor: boolean, description: string[],
 *   summary: string, formula: Label, reason: string, warnings: string[], hints: string[], facts: Fact[],
 *   way: WayStep[], paths: PathData[], main: number, why: Reason[], vacuous: Fact[], notes: string[],
 * }} Entry
 *
 * @typedef {{title: string, status: string, reason: string, facts: Fact[], entries: Entry[]}} Group
 */

/**
 * @type {{
 *   title: string, notice: string, warnings: string[], groups: Group[],
 *   sources: Listing[], values: Value[][], names: Label[], steps: Step[], subformulas: Label[],
 * }}
 */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** @param {Label} label */
export const short = (label) => label.short ?? label.text;

/** @param {Label} label */
export const whole = (label) => label.text;

/** @param {Step} step */
export const calleeOf = (step, spell = short) => (step.callees ?? []).map((id) => spell(data.names[id])).join(" / ");
