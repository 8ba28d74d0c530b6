"use strict";
// The selection, the search and the scope filter, which all views share.

const withBatches = items => new Set(items.filter(Boolean).flatMap(item => item.batch ? [item, item.batch] : item));

const state = {
  selected: null,
  related: new Set(),
  /** The sets of items that match the search and the scope filter. Each is null while it is not in use. */
  matches: null,
  inScope: null,
  /** Dispatches the events "select", "search" and "filter". */
  events: new EventTarget(),

  on(name, listener) {
    this.events.addEventListener(name, listener);
  },

  select(item) {
    this.selected = item ?? null;
    this.related = withBatches(item ? [item, ...relatedTo(item)] : []);
    this.events.dispatchEvent(new Event("select"));
  },

  /** Every word must occur in the name or the scope. Exact names come first. */
  search(text) {
    const query = text.trim().toLowerCase();
    const words = query.split(/\s+/);
    const fits = item => words.every(word => `${item.name} ${item.scope ?? ""}`.toLowerCase().includes(word));
    const rank = ({name}) => name.toLowerCase() === query ? 0 : name.toLowerCase().includes(query) ? 1 : 2;
    this.matches = query ? new Set([...passes, ...resources].filter(fits).sort((a, b) => rank(a) - rank(b))) : null;
    this.events.dispatchEvent(new Event("search"));
  },

  filter(scope) {
    this.inScope = scope ? withBatches(relatedTo(scope)) : null;
    this.events.dispatchEvent(new Event("filter"));
  },

  shows(item) {
    return !this.inScope || this.inScope.has(item) || item?.kind === "group";
  },

  opacity(item) {
    if (item === this.selected) return 1;
    if (!this.shows(item)) return 0.15;
    if (this.matches) return this.matches.has(item) || this.related.has(item) ? 1 : 0.25;
    return !this.selected || this.related.has(item) ? 1 : 0.7;
  },
};

const isNamed = item => ["pass", "resource", "scope"].includes(item.kind);

/** An item's URL fragment uses its name where it has one, so that links still work after the frame is edited. */
const fragmentOf = item => `#${new URLSearchParams([[item.group, isNamed(item) ? item.name : item.id]])}`;

function itemAt(fragment) {
  const [[group, key] = []] = new URLSearchParams(fragment.slice(1));
  return itemsByKind.get(group)?.find(item => (isNamed(item) ? item.name : String(item.id)) === key);
}
