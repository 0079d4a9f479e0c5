/** @file Connects the pointer and the keyboard to the page. */

import { byId, memberAt } from "./dom.js";
import { durationField, durationSlider } from "./inspector.js";
import { NOTCHES, allowedBy, durationAt, durationOf, notchOf } from "./outcome.js";
import { Rational, spellBounds } from "./rational.js";

/** @import {Explorer} from "./explorer.js" */
/** @import {Member} from "./types.js" */
/** @import {Zoom} from "./zoom.js" */

/**
 * @param {Explorer} explorer
 * @param {Zoom} zoom
 */
export function connectControls(explorer, zoom) {
  for (const button of byId("presets").querySelectorAll("button")) {
    button.addEventListener("click", () => explorer.choose(button.id));
  }
  document.addEventListener("click", (event) => {
    const token = memberAt(event, "visit") ?? memberAt(event, "token");
    if (token !== null) explorer.visit(token);
  });
  const chart = byId("chart");
  chart.addEventListener("focusin", (event) => explorer.select(memberAt(event, "token") ?? explorer.selected));
  chart.addEventListener("pointerover", (event) => explorer.preview(memberAt(event, "token") ?? explorer.selected));
  chart.addEventListener("pointerleave", () => explorer.preview(explorer.selected));
  chart.addEventListener("keydown", (event) => onArrow(explorer, event));
  connectZoom(explorer, zoom);
  connectDuration(explorer);
  explorer.chart.grips.forEach((grip, token) => connectGrip(explorer, grip, token));
}

/**
 * @param {Explorer} explorer
 * @param {Zoom} zoom
 */
function connectZoom(explorer, zoom) {
  /** @param {number} by */
  const aboutSelection = (by) => {
    const box = explorer.chart.bars[explorer.selected]?.getBoundingClientRect();
    zoom.set(zoom.factor * by, zoom.anchorAt(box ? box.left + box.width / 2 : -1));
  };
  byId("zoom-in").addEventListener("click", () => aboutSelection(2));
  byId("zoom-out").addEventListener("click", () => aboutSelection(0.5));
  byId("zoom-fit").addEventListener("click", () => zoom.set(1));
  byId("chart").addEventListener("keydown", (event) => {
    const by = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (by && !event.ctrlKey && !event.metaKey) aboutSelection(by);
  });
  /** @param {WheelEvent} event */
  const onWheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom.set(zoom.factor * 2 ** (-event.deltaY / 200), zoom.anchorAt(event.clientX));
  };
  byId("chart").addEventListener("wheel", onWheel, { passive: false });
}

/** @param {Explorer} explorer */
function connectDuration(explorer) {
  const choice = () => explorer.view.outcome.choices[explorer.selected];
  durationSlider.max = String(NOTCHES);
  durationSlider.addEventListener("input", () => {
    const [range, notch] = [choice(), durationSlider.value];
    if (range) explorer.setDuration(explorer.selected, durationAt(range, Number(notch)));
    // Rounding the duration must not pull the slider back, or an arrow key could never move it.
    durationSlider.value = notch;
  });
  durationField.addEventListener("change", () => {
    const [range, duration] = [choice(), Rational.parse(durationField.value)];
    if (!range) return;
    if (duration?.isWithin(allowedBy(range))) return explorer.setDuration(explorer.selected, duration);
    const wanted = duration ? `a duration of ${spellBounds(allowedBy(range))}` : "a number such as 12, 0.25 or 1/3";
    durationField.setAttribute("aria-invalid", "true");
    byId("duration-note").textContent = `✕ Not applied: give ${wanted}.`;
  });
}

/**
 * @param {Explorer} explorer
 * @param {HTMLElement} grip
 * @param {Member} token
 */
function connectGrip(explorer, grip, token) {
  grip.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    grip.setPointerCapture(event.pointerId);
    explorer.chart.bars[token].focus({ preventScroll: true });
    explorer.select(token);
  });
  grip.addEventListener("pointermove", (event) => {
    const { plan, outcome } = explorer.view;
    const choice = outcome.choices[token];
    if (!choice || !grip.hasPointerCapture(event.pointerId)) return;
    const axis = byId("axis").getBoundingClientRect();
    const time = plan.extent.scaled(Math.round(event.clientX - axis.left), Math.round(axis.width));
    explorer.setDuration(token, durationAt(choice, notchOf(choice, time.minus(outcome.times[token].start))));
  });
}

/**
 * Arrow keys move between tokens. With Shift, left and right change an uncertain duration.
 * @param {Explorer} explorer
 * @param {KeyboardEvent} event
 */
function onArrow(explorer, event) {
  if (event.altKey || event.ctrlKey || event.metaKey || memberAt(event, "token") === null) return;
  const { outcome } = explorer.view;
  const token = explorer.selected;
  const [choice, step] = [outcome.choices[token], { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
  const next = neighbour(explorer, event.key);
  if (event.shiftKey && step) {
    const notch = choice ? notchOf(choice, durationOf(outcome, token)) + (step * NOTCHES) / 10 : 0;
    if (choice) explorer.setDuration(token, durationAt(choice, notch));
  } else if (next === undefined) {
    return;
  } else {
    explorer.visit(next);
  }
  event.preventDefault();
}

/**
 * @param {Explorer} explorer
 * @param {string} key
 * @returns {Member | undefined}
 */
function neighbour({ plan, view, selected }, key) {
  const lanes = plan.timelines.flatMap((timeline) => timeline.lanes).filter((lane) => lane.length > 0);
  const index = lanes.findIndex((lane) => lane.includes(selected));
  const [lane, { times }] = [lanes[index], view.outcome];
  const middle = times[selected].start.plus(times[selected].end).scaled(1, 2);
  /** @param {Member[] | undefined} other */
  const beside = (other) => other?.find((token) => times[token].end.compare(middle) >= 0) ?? other?.at(-1);
  return {
    ArrowLeft: lane[lane.indexOf(selected) - 1],
    ArrowRight: lane[lane.indexOf(selected) + 1],
    ArrowUp: beside(lanes[index - 1]),
    ArrowDown: beside(lanes[index + 1]),
    Home: lane[0],
    End: lane.at(-1),
  }[key];
}
