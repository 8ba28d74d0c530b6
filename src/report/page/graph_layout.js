"use strict";
// Lays out the dependency view, with a lane for each queue and a row for each level. Boxes are placed in columns, so
// the gaps between columns are free for long edges. Each gap is as wide as the routes through it need.
//
// This is a layered (Sugiyama) layout with one top-down sweep of the barycenter heuristic. A box prefers the mean
// column of its predecessors in the same lane. Each row is sorted by that preference, which reduces edge crossings.
//
// Example: A is in column 0 and B in column 2. In the next level, C depends on A and B, and D depends on A alone.
// C prefers column 1 and D column 0, so the row is D, C, and the edge A -> D does not cross B -> C.

const cell = {width: 132, height: 50, border: 10};

/** Gives each box of a row its own column, in order and as near as possible to its preferred column. */
function assignColumns(preferences, columns) {
  let last = -1;
  return preferences.map((preferred, at) => last = clamp(Math.round(preferred), last + 1, columns - preferences.length + at));
}

/** A box is one level below its lowest source. One with no source moves down to just above its first target. */
function assignLevels(nodes, sources, targets) {
  for (const node of nodes) node.level = (sources.get(node) ?? []).reduce((level, {from}) => Math.max(level, from.level + 1), 0);
  for (const node of nodes) {
    if (!sources.has(node) && targets.has(node)) node.level = targets.get(node).reduce((level, {to}) => Math.min(level, to.level - 1), Infinity);
  }
}

/** Returns the lanes. Where they would have more than `budget` columns in all, those that need theirs least give them up. */
function lanesOf(levels, count, budget) {
  // A level wider than its lane takes several rows.
  const widest = Math.max(4, Math.ceil(Math.sqrt(count) / 2));
  const lanes = [...queues, undefined].map(queue => {
    const most = queue ? widest : Math.floor(widest / 3);
    return {queue, columns: levels.reduce((max, level) => clamp(level.get(queue)?.length ?? 0, max, most), 0)};
  }).filter(lane => lane.columns);
  const rowsWith = (lane, columns) => levels.reduce((sum, level) => sum + Math.ceil((level.get(lane.queue)?.length ?? 0) / columns), 0);
  const addedRows = lane => rowsWith(lane, lane.columns - 1) - rowsWith(lane, lane.columns);
  for (let excess = lanes.reduce((sum, lane) => sum + lane.columns, 0) - Math.max(budget, lanes.length); excess > 0; --excess) {
    --lanes.filter(lane => lane.columns > 1).reduce((best, lane) => addedRows(lane) <= addedRows(best) ? lane : best).columns;
  }
  let column = 0;
  for (const lane of lanes) lane.first = (column += lane.columns) - lane.columns;
  return lanes;
}

/** Gives each node its `x` and `y`, and returns the ranges of the gutters and channels between them. */
function assignCoordinates(shown, arrows, columns, rows) {
  const tracks = planRoutes(arrows);
  let [x, y] = [cell.border, 0];
  const gutters = Array.from({length: columns}, (_, column) => {
    // The margin keeps a line that passes a box away from its outline.
    const size = spacing.track * ((tracks.gutters[column] ?? 0) + 1);
    const [left, margin] = [x, 5];
    x += cell.width + size + 2 * margin;
    return {left, right: x, start: left + cell.width + margin, size};
  });
  const channels = Array.from({length: rows + 1}, (_, row) => {
    const [start, size] = [y + 3, spacing.track * ((tracks.channels[row] ?? 0) + 1)];
    const bottom = start + size + (row && row < rows ? spacing.heads : spacing.track);
    y = bottom + cell.height;
    return {start, size, bottom};
  });
  for (const node of shown) Object.assign(node, {x: gutters[node.column].left, y: channels[node.row].bottom});
  return {gutters, channels, width: x, height: channels.at(-1).bottom};
}

/** Gives each node its `row`, `column`, `x` and `y`, with at most `budget` columns. The nodes must be in file order. */
function layOut(shown, arrows, budget) {
  const forward = arrows.filter(arrow => arrow.from.index < arrow.to.index);
  const sources = groupBy(forward, arrow => arrow.to);
  assignLevels(shown, sources, groupBy(forward, arrow => arrow.from));
  const levels = [...groupBy(shown, node => node.level)].sort((a, b) => a[0] - b[0]).map(([, level]) => groupBy(level, node => node.queue));
  const lanes = lanesOf(levels, shown.length, budget);

  let row = 0;
  let absentRow = 0;
  for (const level of levels) {
    let rows = 0;
    for (const lane of lanes) {
      const preferred = node => {
        const above = (sources.get(node) ?? []).filter(arrow => arrow.from.queue === lane.queue);
        return above.reduce((sum, arrow) => sum + arrow.from.column - lane.first, 0) / (above.length || 1);
      };
      const members = (level.get(lane.queue) ?? []).map(node => ({node, preferred: preferred(node)})).sort((a, b) => a.preferred - b.preferred);
      for (let at = 0; at < members.length; at += lane.columns) {
        const part = members.slice(at, at + lane.columns);
        const partRow = lane.queue ? row + at / lane.columns : absentRow++;
        assignColumns(part.map(member => member.preferred), lane.columns)
          .forEach((assigned, index) => Object.assign(part[index].node, {column: lane.first + assigned, row: partRow}));
      }
      if (lane.queue) rows = Math.max(rows, Math.ceil(members.length / lane.columns));
    }
    row += rows;
  }
  const columns = lanes.reduce((sum, lane) => sum + lane.columns, 0);
  return {lanes, ...assignCoordinates(shown, arrows, columns, Math.max(row, absentRow))};
}
