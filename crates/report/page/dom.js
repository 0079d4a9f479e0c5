/** @file Builds elements. Names only ever enter the page as text nodes and attribute values. */

import { tokenFor } from "./levels.js";
import { memberOf } from "./matching.js";

/** @import {Member, Plan} from "./types.js" */

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(tag, className = "", children = []) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) made.append(child);
  return made;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * The number in `data-<key>` on the nearest element about the target of `event` that has one.
 * @param {Event} event
 * @param {string} key
 * @returns {Member | null}
 */
export function memberAt(event, key) {
  const found = event.target instanceof Element ? event.target.closest(`[data-${key}]`) : null;
  return found && Number(found.getAttribute(`data-${key}`));
}

/**
 * A button that leads to a member's token in the chart, or plain text if it has none.
 * @param {Plan} plan
 * @param {Member} member
 * @param {string} text
 */
export function linkTo(plan, member, text = memberOf(plan, member).name) {
  const token = tokenFor(plan, member);
  const link = element(token === null ? "span" : "button", token === null ? "" : "link", [text]);
  if (token !== null) link.dataset.visit = String(token);
  return link;
}

/**
 * The first `limit` of `items` as list items, and then how many there are besides.
 * @template Item
 * @param {Item[]} items
 * @param {number} limit
 * @param {(item: Item) => (Node | string)[]} content
 */
export function listItems(items, limit, content) {
  const shown = items.slice(0, limit).map((item) => element("li", "", content(item)));
  return items.length > limit ? [...shown, element("li", "faint", [`… and ${items.length - limit} more`])] : shown;
}
