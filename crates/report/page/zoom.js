/** @file Zooms the chart, and keeps its time axis in step. */

import { byId, element } from "./dom.js";
import { durationOf } from "./outcome.js";

/** @import {Outcome, Plan, Rational} from "./types.js" */

const CLOSEST = 4096;

export class Zoom {
  /** @param {Plan} plan */
  constructor(plan) {
    this.plan = plan;
    this.factor = 1;
    this.viewport = byId("chart");
    this.viewport.addEventListener("scroll", () => this.drawAxis());
    new ResizeObserver(() => this.drawAxis()).observe(this.viewport);
  }

  /** The pixels in which time is on view. */
  get room() {
    return Math.max(byId("axis").offsetWidth / this.factor, 1);
  }

  /**
   * The zoom at which most names can be read, though no closer than the action and the busiest lane call for.
   * @param {Outcome} outcome
   */
  legible(outcome) {
    const needs = this.plan.tokens.map(({ label }, member) => {
      const pixels = this.room * durationOf(outcome, member).shareOf(this.plan.extent);
      return pixels > 0 ? (7 * Math.min(label.length, 12) + 8) / pixels : 1;
    });
    const need = needs.sort((a, b) => a - b)[Math.floor(needs.length * 0.75)] ?? 1;
    const { timelines, extent, action } = this.plan;
    const busiest = timelines.flatMap(({ lanes }) => lanes).reduce((most, lane) => Math.max(most, lane.length), 0);
    const closest = extent.shareOf(action) * Math.max((70 * busiest) / this.room, 1);
    return Math.min(2 ** Math.ceil(Math.log2(need) - 0.1), closest);
  }

  /**
   * @param {number} factor
   * @param {number} anchor The pixel, from the left of the time on view, that keeps its time.
   */
  set(factor, anchor = this.room / 2) {
    const before = (this.viewport.scrollLeft + anchor) / this.factor;
    this.factor = Math.min(Math.max(factor, 1), CLOSEST);
    this.viewport.style.setProperty("--zoom", String(this.factor));
    this.viewport.scrollLeft = before * this.factor - anchor;
    byId("zoom-level").textContent = `${Number(this.factor.toFixed(1))}×`;
    this.drawAxis();
  }

  /**
   * The anchor for a place on the screen, or the middle if that is out of view.
   * @param {number} screenX
   */
  anchorAt(screenX) {
    const anchor = screenX - byId("axis").getBoundingClientRect().left - this.viewport.scrollLeft;
    return anchor >= 0 && anchor <= this.room ? anchor : this.room / 2;
  }

  /** Draws only the ticks on view, since a close zoom has a great many. */
  drawAxis() {
    const { extent, horizon } = this.plan;
    const width = this.room * this.factor;
    const least = extent.scaled(60 + 6 * Math.min(`${extent}`.length, 20), Math.ceil(width));
    const steps = [1, 2, 5, 10].map((digit) => least.powerOfTen().scaled(digit));
    const step = steps.find((each) => each.compare(least) >= 0) ?? least;
    const pixels = width * step.shareOf(extent);
    const first = Math.floor(this.viewport.scrollLeft / pixels);
    const times = Array.from({ length: Math.ceil(this.room / pixels) + 2 }, (_, index) => step.scaled(first + index));
    const shown = times.filter((time) => time.compare(extent) <= 0);
    /** @type {(className: string, time: Rational, text: string) => HTMLElement} */
    const mark = (className, time, text) => {
      const made = element("span", className, [text]);
      made.style.left = `${100 * time.shareOf(extent)}%`;
      return made;
    };
    const isClear = (/** @type {Rational} */ time) => Math.abs(width * time.minus(horizon).shareOf(extent)) > 56;
    const labels = shown.filter(isClear).map((time) => mark("tick", time, `${time}`));
    if (horizon.compare(extent) <= 0) labels.push(mark("tick horizon", horizon, `H = ${horizon}`));
    byId("axis").replaceChildren(...labels);
    byId("grid").replaceChildren(...shown.map((time) => mark("gridline", time, "")));
  }
}
