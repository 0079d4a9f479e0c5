/** @file Draws the timelines and resources, and moves them as the outcome changes. */

import { byId, element } from "./dom.js";
import { tokenFor } from "./levels.js";
import { ZERO } from "./rational.js";

/** @import {Member, Plan, Rational, Resource, Step, View} from "./types.js" */

export class Chart {
  /** @param {Plan} plan */
  constructor(plan) {
    this.plan = plan;
    this.bars = plan.tokens.map((token, member) => {
      const bar = element("button", `token shade-${token.shade}`, [element("span", "", [token.label])]);
      Object.assign(bar, { id: `token-${member}`, tabIndex: -1 }).dataset.token = String(member);
      return bar;
    });
    /** @type {Map<Member, HTMLElement>} The grips that drag uncertain ends. */
    this.grips = new Map();
    /** @type {HTMLElement[]} */
    this.marked = [];
    this.tracks = plan.resources.map(() => element("div", "levels"));
    const rows = [
      ...plan.timelines.map(({ name, kind, lanes }) =>
        row(
          name,
          kind === "sequential" ? "" : kind,
          lanes.map((lane) => this.lane(lane)),
        ),
      ),
      ...plan.resources.map(({ name, bounds }, index) => row(name, bounds, [this.tracks[index]])),
    ];
    rows.forEach((made) => byId("rows").append(made));
    byId("beyond").hidden = plan.horizon.compare(plan.extent) > 0;
    this.place(byId("beyond"), plan.horizon, plan.extent);
  }

  /**
   * How far along the chart a time lies, from 0 to 1.
   * @param {Rational} time
   */
  share(time) {
    return Math.min(Math.max(time.shareOf(this.plan.extent), 0), 1);
  }

  /**
   * @param {HTMLElement} target
   * @param {Rational} from
   * @param {Rational} [to]
   */
  place(target, from, to) {
    const [left, right] = [this.share(from), this.share(to ?? from)];
    target.style.left = `${100 * Math.min(left, right)}%`;
    if (to) target.style.width = `${100 * Math.abs(right - left)}%`;
    return target;
  }

  /** @param {Member[]} members */
  lane(members) {
    const parts = members.flatMap((member) => {
      const { commands, commandedEnd, duration, end } = this.plan.tokens[member];
      const marks = commands
        .filter((time) => time.compare(this.plan.extent) <= 0)
        .map((time) => {
          return Object.assign(this.place(element("i", "command"), time), { title: `Command at ${time}` });
        });
      const [earliest, latest] = [end.low ?? ZERO, end.high ?? this.plan.extent];
      if (commandedEnd || earliest.compare(latest) >= 0) return [this.bars[member], ...marks];
      const parts = [this.bars[member], ...marks, this.place(element("i", "uncertain"), earliest, latest)];
      if (duration.low && duration.high?.compare(duration.low) === 0) return parts;
      const grip = element("i", "grip");
      grip.dataset.grip = grip.dataset.token = String(member);
      this.grips.set(member, grip);
      return [...parts, grip];
    });
    return element("div", "lane", parts);
  }

  /** @param {View} view */
  show({ plan, outcome, evaluation }) {
    const faults = evaluation.state === "breaks" ? evaluation.faults : [];
    const blamed = new Set(faults.flatMap(({ members }) => members.map((member) => tokenFor(plan, member))));
    this.bars.forEach((bar, member) => {
      const { start, end } = outcome.times[member];
      const notes = `${blamed.has(member) ? ", at fault" : ""}${outcome.counts[member] ? "" : ", does not count"}`;
      this.place(bar, start, end).setAttribute(
        "aria-label",
        `${plan.tokens[member].name}, from ${start} to ${end}${notes}`,
      );
      bar.classList.toggle("blamed", blamed.has(member));
      bar.classList.toggle("uncounted", !outcome.counts[member]);
    });
    this.grips.forEach((grip, member) => this.place(grip, outcome.times[member].end));
    evaluation.levels.forEach((steps, index) => this.showLevels(this.tracks[index], plan.resources[index], steps));
  }

  /**
   * @param {HTMLElement} track
   * @param {Resource} resource
   * @param {Step[]} steps
   */
  showLevels(track, { low, high }, steps) {
    const least = steps.reduce((lowest, { level }) => Math.min(lowest, Number(level)), Number(low));
    const most = steps.reduce((highest, { level }) => Math.max(highest, Number(level)), Number(high));
    /** @param {string | bigint} level */
    const height = (level) => `${(100 * (Number(level) - least)) / (most - least || 1)}%`;
    track.replaceChildren();
    steps.forEach(({ time, level, isBreach }, index) => {
      const step = element("div", isBreach ? "step breach" : "step", [element("span", "", [`${level}`])]);
      Object.assign(step, { title: `${level} from time ${time}` }).style.height = height(level);
      track.append(this.place(step, time, steps[index + 1]?.time ?? this.plan.extent));
    });
    for (const bound of [low, high]) track.appendChild(element("i", "bound")).style.bottom = height(bound);
  }

  /**
   * Outlines one token, and tags each witness of the rules that it fires with the name that it serves.
   * @param {View} view
   * @param {Member} token
   */
  highlight({ plan, evaluation }, token) {
    for (const mark of this.marked.splice(0)) {
      mark.classList.remove("shown");
      delete mark.dataset.witness;
    }
    for (const own of [this.bars[token], this.grips.get(token)]) {
      own?.classList.add("shown");
      if (own) this.marked.push(own);
    }
    for (const { name, member } of evaluation.firings.flatMap((each) =>
      each.trigger === token ? each.witnesses : [],
    )) {
      if (member >= plan.tokens.length) continue;
      this.bars[member].dataset.witness = name;
      this.marked.push(this.bars[member]);
    }
  }
}

/**
 * @param {string} name
 * @param {string} note
 * @param {HTMLElement[]} lanes
 */
function row(name, note, lanes) {
  const heading = element("div", "name", [element("b", "", [name]), element("small", "", [note])]);
  heading.title = name;
  const made = element("div", "row", [heading, element("div", "track", lanes)]);
  made.setAttribute("role", "group");
  made.setAttribute("aria-label", name);
  return made;
}
