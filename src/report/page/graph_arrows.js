"use strict";
// Turns the edges between passes into arrows between boxes, and finds those that others imply.
//
// This is a transitive reduction. Boxes are in file order, and each gets the set of its ancestors as bits. An arrow
// A -> C is implied if A is an ancestor of another source of C. An arrow that carries data is implied only by others
// that carry data, and an arrow that only orders is implied by either kind.
//
// Example: C reads what A wrote, B overwrites what A read, and C reads what B wrote. A -> B only orders, so A -> C stays.

/** Returns the arrows that a chain of the others implies. Each must lead to a box with a higher index. */
function impliedAmong(arrows, count) {
  // Ancestors are found for one block of boxes at a time, so that memory stays linear in the number of boxes.
  const words = Math.min(64, Math.ceil(count / 32));
  const incoming = groupBy(arrows, arrow => arrow.to.index);
  const implied = new Set();
  for (let first = 0; first < count; first += 32 * words) {
    const ancestors = new Int32Array((count - first) * words);
    for (let box = first; box < count; ++box) {
      const sources = (incoming.get(box) ?? []).filter(arrow => arrow.from.index >= first);
      const row = (box - first) * words;
      for (const {from} of sources) {
        for (let word = 0; word < words; ++word) ancestors[row + word] |= ancestors[(from.index - first) * words + word];
      }
      for (const arrow of sources) {
        const bit = arrow.from.index - first;
        if (bit >= 32 * words) continue;
        if (ancestors[row + (bit >> 5)] & (1 << bit)) implied.add(arrow);
        ancestors[row + (bit >> 5)] |= 1 << bit;
      }
    }
  }
  return implied;
}

/**
 * Returns an arrow for each pair of nodes that edges join. One that is not `essential` is drawn only for the selection:
 * it is implied, or only a fence, or has a culled pass at one end.
 */
function arrowsAmong(nodes) {
  const nodeOf = new Map(nodes.flatMap(node => node.members.map(pass => [pass, node])));
  const byEnds = new Map();
  for (const edge of edges) {
    const [from, to] = [nodeOf.get(edge.from), nodeOf.get(edge.to)];
    if (!from || !to || from === to) continue;
    const key = from.index * nodes.length + to.index;
    if (!byEnds.has(key)) byEnds.set(key, {from, to, resources: new Set()});
    byEnds.get(key)[edge.kind] = true;
    if (edge.resource) byEnds.get(key).resources.add(edge.resource);
  }
  const all = [...byEnds.values()];
  const dependencies = all.filter(arrow => (arrow.data || arrow.order) && arrow.from.queue && arrow.to.queue);
  // An `after` may name a later pass. Such an arrow is kept, and implies nothing.
  const forward = dependencies.filter(arrow => arrow.from.index < arrow.to.index);
  const impliedByData = impliedAmong(forward.filter(arrow => arrow.data), nodes.length);
  const impliedByAny = impliedAmong(forward, nodes.length);
  for (const arrow of dependencies) arrow.essential = !(arrow.data ? impliedByData : impliedByAny).has(arrow);
  return all;
}
