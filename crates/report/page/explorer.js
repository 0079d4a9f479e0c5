/** @file What the reader has chosen: an outcome, and a token to look at. */

import { Chart } from "./chart.js";
import { byId } from "./dom.js";
import { evaluate, isExcluded } from "./evaluation.js";
import { inspect } from "./inspector.js";
import { tokenFor } from "./levels.js";
import { NOTCHES, buildOutcome, durationAt, durationOf, pickAtRandom } from "./outcome.js";
import { showStatus } from "./status.js";

/** @import {Picker} from "./outcome.js" */
/** @import {Member, Outcome, Plan, Rational, View} from "./types.js" */

const RANDOM_TRIES = 200;

export class Explorer {
  /** @param {Plan} plan */
  constructor(plan) {
    this.plan = plan;
    this.chart = new Chart(plan);
    const preset = plan.example ? "example" : "middle";
    const outcome = this.presetOutcome(preset);
    /** @type {View} */
    this.view = { plan, outcome, evaluation: evaluate(plan, outcome) };
    const blamed = this.view.evaluation.faults
      .flatMap(({ members }) => members)
      .map((member) => tokenFor(plan, member));
    const firing = this.view.evaluation.firings.find(({ trigger }) => trigger !== null && trigger < plan.tokens.length);
    /** @type {Member} */
    this.selected = blamed[0] ?? firing?.trigger ?? 0;
    this.draw(preset);
    this.select(this.selected);
  }

  /** @param {string} preset */
  presetOutcome(preset) {
    const { plan } = this;
    /** @type {Record<string, Picker>} */
    const pickers = {
      shortest: ({ low }) => low,
      middle: (choice) => durationAt(choice, NOTCHES / 2),
      longest: ({ high }) => high,
      random: pickAtRandom,
      example: ({ low }, token) => plan.example?.[token] ?? low,
    };
    let outcome = buildOutcome(plan, pickers[preset]);
    const deadline = performance.now() + 500;
    for (let tries = 1; preset === "random" && tries < RANDOM_TRIES && performance.now() < deadline; tries++) {
      if (!isExcluded(plan, outcome)) break;
      outcome = buildOutcome(plan, pickAtRandom);
    }
    return outcome;
  }

  /** @param {string} preset */
  choose(preset) {
    this.show(this.presetOutcome(preset), preset);
  }

  /**
   * Changes one duration, and keeps the others as far as the observed windows let it.
   * @param {Member} token
   * @param {Rational} duration
   */
  setDuration(token, duration) {
    const before = this.view.outcome;
    this.show(
      buildOutcome(this.plan, (_, other) => (other === token ? duration : durationOf(before, other))),
      "",
    );
  }

  /**
   * @param {Outcome} outcome
   * @param {string} preset
   */
  show(outcome, preset) {
    this.view = { plan: this.plan, outcome, evaluation: evaluate(this.plan, outcome) };
    this.draw(preset);
    this.preview(this.selected);
  }

  /** @param {string} preset */
  draw(preset) {
    this.chart.show(this.view);
    showStatus(this.view);
    for (const button of byId("presets").querySelectorAll("button")) {
      button.setAttribute("aria-pressed", String(button.id === preset));
    }
  }

  /**
   * Makes a token the one that the duration controls act on, and the chart's one stop for the Tab key.
   * @param {Member} token
   */
  select(token) {
    this.chart.bars[this.selected]?.setAttribute("tabindex", "-1");
    this.chart.bars[token]?.setAttribute("tabindex", "0");
    this.selected = token;
    this.preview(token);
  }

  /** @param {Member} token */
  preview(token) {
    byId("inspector").hidden = token >= this.plan.tokens.length;
    if (token >= this.plan.tokens.length) return;
    inspect(this.view, token);
    this.chart.highlight(this.view, token);
  }

  /** @param {Member} token */
  visit(token) {
    this.chart.bars[token].focus({ preventScroll: true });
    this.chart.bars[token].scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}
