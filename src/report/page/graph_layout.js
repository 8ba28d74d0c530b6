"use strict";
// Lays out the dependency view, with a lane for each queue and a row for each level. Boxes are placed in columns, so
// the gaps between columns are free for long edges.
//
// This is a layered (Sugiyama) layout with one top-down sweep of the barycenter heuristic. A box prefers the mean
// column of its predecessors in the same lane. Each row is sorted by that preference, which reduces edge crossings.
//
// Example: A is in column 0 and B in column 2. In the next level, C depends on A and B, and D depends on A alone.
// C prefers column 1 and D column 0, so the row is D, C, and the edge A -> D does not cross B -> C.

const cell = {width: 132, height: 46, across: 156, down: 84, border: 10};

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

/**
 * An arrow that skips rows runs down the gap beside its target's column. This gives it a `track` there that no arrow
 * from another source has in the same rows, for as long as tracks are free.
 */
function assignTracks(arrows) {
  const long = arrows.filter(({from, to}) => to.row > from.row + 1).sort((a, b) => a.from.row - b.from.row);
  for (const inGap of groupBy(long, gapOf).values()) {
    const tracks = Array.from({length: 5}, () => ({end: 0}));
    for (const arrow of inGap) {
      const track = tracks.find(each => each.from === arrow.from) ?? tracks.reduce((best, each) => each.end < best.end ? each : best);
      Object.assign(track, {from: arrow.from, end: Math.max(track.end, arrow.to.row)});
      arrow.track = tracks.indexOf(track);
    }
  }
}

/** Spreads the heads of a box's arrows along its top, in the order of the directions that they come from. */
function assignPorts(arrows) {
  const origin = arrow => arrow.to.row === arrow.from.row + 1 ? arrow.from.column : gapOf(arrow) + 0.4 + (arrow.track ?? 0) / 25;
  for (const incoming of groupBy(arrows, arrow => arrow.to).values()) {
    incoming.sort((a, b) => origin(a) - origin(b)).forEach((arrow, at) => {
      Object.assign(arrow, {port: (at + 0.5) / incoming.length, isOnlyInput: incoming.length === 1});
    });
  }
}

/** Returns the column on whose right an arrow runs. */
const gapOf = ({from, to}) => to.column > from.column ? to.column - 1 : to.column;

/** Gives each node its `row`, `column`, `x` and `y`. The nodes must be in file order. */
function layOut(shown, arrows) {
  const forward = arrows.filter(arrow => arrow.from.index < arrow.to.index);
  const sources = groupBy(forward, arrow => arrow.to);
  assignLevels(shown, sources, groupBy(forward, arrow => arrow.from));
  const levels = [...groupBy(shown, node => node.level)].sort((a, b) => a[0] - b[0]).map(([, level]) => groupBy(level, node => node.queue));
  // A level wider than this takes several rows.
  const widest = Math.max(4, Math.ceil(Math.sqrt(shown.length) / 2));
  let column = 0;
  const lanes = [...queues, undefined].map(queue => {
    const most = queue ? widest : Math.floor(widest / 3);
    const columns = levels.reduce((max, level) => clamp(level.get(queue)?.length ?? 0, max, most), 0);
    return {queue, columns, first: (column += columns) - columns};
  }).filter(lane => lane.columns);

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
  for (const node of shown) {
    Object.assign(node, {x: cell.border + node.column * cell.across, y: cell.border + node.row * cell.down});
  }
  assignTracks(arrows);
  assignPorts(arrows);
  return {lanes, width: column * cell.across + cell.border, height: Math.max(row, absentRow) * cell.down + cell.border};
}
