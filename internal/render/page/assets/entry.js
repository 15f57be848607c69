// The main part of the page: a check or a finding with its evidence, or a file with its facts.

const badge = (status) => status && html("span", { class: `badge ${status}` }, status);

const factTable = (facts) =>
  facts.length > 0 && html("dl", { class: "facts" }, facts.map(({ label, value }) => [html("dt", {}, label), html("dd", {}, value)]));

// A formula with very long names reads better if its lines are filled.
const formulaText = (tag, text) => html(tag, { class: /\S{48}/.test(text) ? "formula long" : "formula" }, text);

const warning = (...content) => html("p", { class: "warning" }, content);

class GroupView {
  constructor(group) {
    this.node = html("article", {},
      html("h2", {}, badge(group.status), group.title),
      group.reason && warning(capital(group.reason)),
      factTable(group.facts));
  }

  start() {}
}

class EntryView {
  constructor(entry, group) {
    const all = (reason) => [reason, ...reason.under.flatMap(all)];
    const withPath = entry.why.flatMap(all).filter((reason) => reason.path?.title);
    this.reasons = withPath.length > 0 ? withPath : entry.why;
    this.heading = html("header");
    this.body = html("div");
    this.card = entry.why.length > 0 && html("section", { class: "card trace" }, this.heading, this.body);
    const why = this.card && html("section", { class: "card why" }, html("h3", {}, "Why"), this.tree(entry.why));
    this.node = html("article", {},
      group.title && html("p", { class: "quiet" }, group.title),
      html("h2", {}, badge(entry.status), entry.name),
      entry.description.length > 0 && html("p", { class: "description" }, entry.description.join("\n")),
      entry.formula.text && formulaText("p", entry.formula.text),
      entry.reason && warning(capital(entry.reason)),
      entry.vacuous.map(({ label, value }) => warning(html("b", {}, "Vacuous: "), formulaText("code", label), ` ${value}.`)),
      factTable(entry.facts),
      withPath.length > 0 ? [this.card, why] : [why, this.card],
      entry.notes.map((note) => html("p", { class: "quiet" }, `${capital(note)}.`)));
  }

  // start draws what must know its width.
  start() {
    if (this.card) this.show(this.reasons.find((reason) => reason.path.steps.length > 0) ?? this.reasons[0]);
  }

  tree(reasons) {
    return reasons.length > 0 && html("ul", {}, reasons.map((reason) =>
      html("li", {},
        html("div", {},
          html("b", { class: reason.verdict }, `${reason.verdict}${reason.span}:`), " ",
          formulaText("code", reason.formula),
          reason.values.length > 0 && html("span", { class: "values" }, ` with ${reason.values.join(", ")}`), " ",
          reason.path?.title && html("button", { class: "link", onclick: () => this.jumpTo(reason) }, this.nameOf(reason))),
        reason.note && html("div", { class: "quiet" }, `${capital(reason.note)}.`),
        this.tree(reason.under))));
  }

  nameOf(reason) {
    const name = reason.path.title || "initial configuration";
    return this.reasons.length > 1 ? `${this.reasons.indexOf(reason) + 1}. ${name}` : name;
  }

  jumpTo(reason) {
    this.show(reason);
    this.card.scrollIntoView({ block: "nearest" });
  }

  // turn shows an earlier or a later path.
  turn(by) {
    const reason = this.reasons[this.reasons.indexOf(this.shown) + by];
    if (reason) this.show(reason);
  }

  show(reason) {
    this.shown = reason;
    fill(this.heading,
      html("nav", {}, this.reasons.map((other) =>
        html("button", { "aria-current": other === reason, title: other.formula, onclick: () => this.show(other) }, capital(this.nameOf(other))))),
      html("span", { class: "quiet" }, fateOf(reason.path)));
    this.viewer = new Viewer(reason.path);
    fill(this.body, this.viewer.node);
    this.viewer.act(() => {});
  }
}

const FATES = {
  goal: "ends at its goal",
  stuck: "ends stuck: no rule applies",
  returned: "ends where the procedure returns",
  "no-return": "ends at a call that cannot return",
};

function fateOf({ end, loop, cut }) {
  if (cut) return "is too long to show whole";
  return loop !== null ? "goes round a loop forever" : FATES[end];
}

