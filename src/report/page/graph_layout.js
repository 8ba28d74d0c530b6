"use strict";
// Lays out the dependency view, with a lane for each queue and a row for each level. Passes are placed in columns, so
// the gaps between columns are free for long edges.
//
// This is a layered (Sugiyama) layout with one top-down sweep of the barycenter heuristic. A pass prefers the mean
// column of its predecessors in the same lane. Each row is sorted by that preference, which reduces edge crossings.
//
// Example: A is in column 0 and B in column 2. In the next level, C depends on A and B, and D depends on A alone.
// C prefers column 1 and D column 0, so the row is D, C, and the edge A -> D does not cross B -> C.

const cell = {width: 120, height: 38, across: 138, down: 60, border: 12};

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return groups;
}

/** Gives each pass of a row its own column, in order and as near as possible to its preferred column. */
function assignColumns(preferences, columns) {
  let last = -1;
  return preferences.map((preferred, at) => last = clamp(Math.round(preferred), last + 1, columns - preferences.length + at));
}

function layOut(shown, shownEdges) {
  const sources = groupBy(shownEdges, edge => edge.to);
  const levelOf = pass => pass.level ?? Number.MAX_VALUE;
  const levels = [...groupBy(shown, levelOf)].sort((a, b) => a[0] - b[0]).map(([, level]) => groupBy(level, pass => pass.queue));
  // A level wider than this takes several rows.
  const widest = Math.max(5, Math.ceil(Math.sqrt(shown.length) / 2));
  let column = 0;
  const lanes = [...queues, undefined].map(queue => {
    const columns = levels.reduce((max, level) => clamp(level.get(queue)?.length ?? 0, max, widest), 0);
    return {queue, columns, first: (column += columns) - columns};
  }).filter(lane => lane.columns);

  const nodes = new Map();
  let row = 0;
  let absentRow = 0;
  for (const level of levels) {
    let rows = 0;
    for (const lane of lanes) {
      const preferred = pass => {
        const above = (sources.get(pass) ?? []).filter(edge => edge.from.queue === lane.queue && nodes.has(edge.from));
        return above.reduce((sum, edge) => sum + nodes.get(edge.from).column - lane.first, 0) / (above.length || 1);
      };
      const members = (level.get(lane.queue) ?? []).map(pass => ({pass, preferred: preferred(pass)})).sort((a, b) => a.preferred - b.preferred);
      for (let at = 0; at < members.length; at += lane.columns) {
        const part = members.slice(at, at + lane.columns);
        const partRow = lane.queue ? row + at / lane.columns : absentRow++;
        assignColumns(part.map(member => member.preferred), lane.columns)
          .forEach((assigned, index) => nodes.set(part[index].pass, {column: lane.first + assigned, row: partRow}));
      }
      if (lane.queue) rows = Math.max(rows, Math.ceil(members.length / lane.columns));
    }
    row += rows;
  }
  for (const node of nodes.values()) {
    Object.assign(node, {x: cell.border + node.column * cell.across, y: cell.border + node.row * cell.down});
  }
  return {nodes, lanes, width: column * cell.across + cell.border, height: Math.max(row, absentRow) * cell.down + cell.border};
}
