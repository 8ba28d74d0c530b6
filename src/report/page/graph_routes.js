"use strict";
// Routes the arrows of the dependency view with horizontal and vertical lines, as channel routing does on a chip.
//
// A "channel" is the space above a row, and a "gutter" is the space to the right of a column. An arrow leaves the bottom
// of its source, follows the channel there, takes the gutter beside its target if that is not in the next row, and
// drops from the last channel onto its target. The arrows of one source and one kind of line are a "net", and may share
// lines. Different nets get different tracks wherever they run side by side, so they can only cross.
//
// Example: A and B in row 0 both feed C in row 2. Each has a track in channel 1, in the gutter beside C, and in channel 2.

/** The space between two tracks, and the part of a channel that is kept for arrowheads and their labels. */
const spacing = {track: 6, heads: 20};

const isOrderOnly = arrow => Boolean(arrow.order && !arrow.data);
const netOf = arrow => 2 * arrow.from.index + isOrderOnly(arrow);
const skipsRows = ({from, to}) => to.row !== from.row + 1;
const gutterOf = ({from, to}) => to.column > from.column ? to.column - 1 : to.column;
/** Where an arrow leaves its source, from the left edge. */
const tailOf = arrow => cell.width * (isOrderOnly(arrow) ? 0.24 : 0.33);

/**
 * Takes lines {net, space, from, to} in channels or in gutters. Gives each a `track` that no other net has in its range,
 * and its `share` of the way across its space. Returns the number of tracks in each space. With `reusesTracks`, a line takes
 * the first free track, which saves room and may add crossings.
 */
function assignTracks(lines, {reusesTracks = false} = {}) {
  const counts = [];
  for (const [space, inSpace] of groupBy(lines, line => line.space)) {
    const runs = [...groupBy(inSpace, line => line.net).values()].map(members => ({
      members,
      low: members.reduce((low, {from, to}) => Math.min(low, from, to), Infinity),
      high: members.reduce((high, {from, to}) => Math.max(high, from, to), -Infinity),
      direction: Math.sign(members[0].to - members[0].from),
    })).filter(run => run.low < run.high);
    // Of two runs in one direction, the one that starts further along comes first, so that they do not cross.
    runs.sort((a, b) => a.direction - b.direction || a.direction * (b.members[0].from - a.members[0].from));
    const tracks = [];
    for (const run of runs) {
      const isBlocked = track => track.some(other => other.low <= run.high && run.low <= other.high);
      const track = reusesTracks ? [...tracks, []].findIndex(each => !isBlocked(each)) : tracks.findLastIndex(isBlocked) + 1;
      (tracks[track] ??= []).push(run);
      for (const line of run.members) line.track = track;
    }
    for (const line of inSpace) line.share = ((line.track ?? 0) + 1) / (Math.max(tracks.length, 1) + 1);
    counts[space] = tracks.length;
  }
  return counts;
}

/**
 * Gives each route its `head`, from the left edge of its target. An arrow from straight above stays straight. The others
 * are in the order of the places that they come from, and keep clear of the tails of the box above.
 */
function assignHeads(routes) {
  const occupied = new Set(routes.map(({arrow: {from}}) => `${from.row + 1} ${from.column}`));
  const origin = ({arrow, trunk}) => trunk ? trunk.space + 0.5 + trunk.share / 4 : arrow.from.column;
  for (const [to, incoming] of groupBy(routes, route => route.arrow.to)) {
    incoming.sort((a, b) => origin(a) - origin(b));
    const straight = incoming.find(route => origin(route) === to.column);
    const others = incoming.filter(route => route !== straight);
    const spread = (some, from, until) => some.forEach((route, at) => route.head = cell.width * (from + (until - from) * (at + 0.5) / some.length));
    if (straight) straight.head = tailOf(straight.arrow);
    if (occupied.has(`${to.row} ${to.column}`)) {
      const onLeft = Math.min(others.filter(route => origin(route) < to.column).length, Math.ceil(others.length / 4));
      spread(others.slice(0, onLeft), 0, 0.2);
      spread(others.slice(onLeft), 0.38, 1);
    } else {
      spread(others, 0, others.length === 1 ? 0.66 : 1);
    }
    for (const route of incoming) route.isOnlyInput = incoming.length === 1;
  }
}

/** Returns a route for each arrow, and the number of tracks in each gutter and channel. It needs only rows and columns. */
function planRoutes(arrows) {
  const routes = arrows.map(arrow => ({arrow, trunk: skipsRows(arrow) &&
    {net: netOf(arrow), space: gutterOf(arrow), from: arrow.from.row + 1, to: arrow.to.row}}));
  const gutters = assignTracks(routes.map(route => route.trunk).filter(Boolean), {reusesTracks: true});
  assignHeads(routes);
  // Only the order of positions matters here, so each gutter counts as wide as a box.
  const across = (column, offset) => 2 * cell.width * column + offset;
  for (const route of routes) {
    const {arrow, trunk, head} = route;
    const stops = [across(arrow.from.column, tailOf(arrow)), ...trunk ? [across(trunk.space, cell.width * (1 + trunk.share))] : [],
                   across(arrow.to.column, head)];
    route.runs = stops.slice(1).map((to, at) => ({net: netOf(arrow), space: at ? arrow.to.row : arrow.from.row + 1, from: stops[at], to}));
  }
  return {routes, gutters, channels: assignTracks(routes.flatMap(route => route.runs))};
}

/**
 * Returns the routes of some arrows, each with its corners as `points`. `gutters` and `channels` are ranges of
 * coordinates. If the selection adds arrows, tracks move closer together and the boxes stay where they are.
 */
function routesOf(arrows, {gutters, channels}) {
  const position = (spaces, {space, share}) => spaces[space].start + share * spaces[space].size;
  return planRoutes(arrows).routes.map(route => {
    const {arrow, trunk, head, runs} = route;
    const xs = [arrow.from.x + tailOf(arrow), ...trunk ? [position(gutters, trunk)] : [], arrow.to.x + head];
    const corners = runs.flatMap((run, at) => run.from === run.to ? [] : [xs[at], xs[at + 1]].map(x => [x, position(channels, run)]));
    return {...route, points: [[xs[0], arrow.from.y + cell.height], ...corners, [xs.at(-1), arrow.to.y]]};
  });
}
