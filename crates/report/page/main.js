/** @file Reads the plan from the page, and starts. */

import { connectControls } from "./controls.js";
import { byId } from "./dom.js";
import { Explorer } from "./explorer.js";
import { Rational } from "./rational.js";
import { Zoom } from "./zoom.js";

/** @import {Plan} from "./types.js" */

function start() {
  /** @type {Plan} */
  const plan = JSON.parse(byId("plan").textContent ?? "", (_, value) =>
    value?.exact ? Rational.parse(value.exact) : value,
  );
  document.body.classList.add("live");
  const [explorer, zoom] = [new Explorer(plan), new Zoom(plan)];
  zoom.set(zoom.legible(explorer.view.outcome), 0);
  if (explorer.view.evaluation.state === "breaks") {
    explorer.chart.bars[explorer.selected]?.scrollIntoView({ block: "nearest", inline: "center" });
  }
  connectControls(explorer, zoom);
}

start();
