"use strict";
// Draws the arrows of the dependency view, and the names of the resources that they carry.

/** Returns the pixels that an arrow passes through. */
function routeOf(arrow, view) {
  const {from, to, track = 2.5} = arrow;
  const lean = clamp(to.column - from.column, -2, 2) * cell.width / 8;
  const points = [[from.x + cell.width / 2 + lean, from.y + cell.height]];
  if (to.row !== from.row + 1) {
    const channel = cell.border + gapOf(arrow) * cell.across + cell.width + 6 + track * 3.5;
    points.push([channel, from.y + cell.down], [channel, to.y - (cell.down - cell.height)]);
  }
  points.push([to.x + cell.width * (arrow.port ?? (points.at(-1)[0] < to.x + cell.width / 2 ? 0.04 : 0.96)), to.y]);
  return points.map(([x, y]) => [view.x.pixel(x), view.y.pixel(y)]);
}

/** Returns the point at `t` of the curve between two points of a route, which leaves and arrives vertically. */
const pointOnCurve = ([x0, y0], [x1, y1], t) => [x0 + (x1 - x0) * t * t * (3 - 2 * t), y0 + (y1 - y0) * t * (1.5 - 1.5 * t + t * t)];

function describeArrow(arrow) {
  const lines = [arrow.data ? [...arrow.resources].map(resource => resource.name).join(", ") : arrow.order && "Order only: no data flows.",
                 arrow.fence && "A fence joins them."];
  return {...note(`${arrow.from.item.name} \u2192 ${arrow.to.item.name}`, lines.filter(Boolean)), arrow};
}

function drawArrow(painter, arrow, route, isHighlighted, scale) {
  const color = isHighlighted && arrow.fence ? "sync" : isHighlighted ? "accent" : "muted";
  painter.setOpacity(isHighlighted ? 1 : state.selected || state.matches ? 0.45 : 0.8);
  const curves = route.slice(1).map((end, at) => [route[at], end]);
  painter.stroke(color, path => {
    path.moveTo(...route[0]);
    for (const [[x0, y0], [x1, y1]] of curves) path.bezierCurveTo(x0, (y0 + y1) / 2, x1, (y0 + y1) / 2, x1, y1);
  }, {width: isHighlighted && (arrow.essential || arrow.fence) ? 2 : 1, dash: arrow.order && !arrow.data ? [4, 3] : []});
  painter.arrowhead(...route.at(-1), 1, color, 6 * scale);
  if (scale < 0.5) return;
  const item = arrow.note ??= describeArrow(arrow);
  for (const [start, end] of curves) {
    const steps = clamp(Math.ceil(Math.abs(end[0] - start[0]) / 20), 1, 12);
    for (let step = 0; step < steps; ++step) {
      const [[x0, y0], [x1, y1]] = [step, step + 1].map(at => pointOnCurve(start, end, at / steps));
      painter.hit(item, Math.min(x0, x1) - 1, Math.min(y0, y1) - 1, Math.abs(x1 - x0) + 2, Math.abs(y1 - y0) + 2);
    }
  }
}

/** Writes an arrow's resources beside its head, if that covers no other name and no other head. */
function labelArrow(painter, arrow, route, taken, view) {
  const names = [...arrow.resources].map(resource => resource.name);
  const scale = view.x.scale;
  const size = Math.max(9, Math.round(10 * scale ** 0.5));
  const [x, y] = route.at(-1);
  const [left, right] = [view.x.pixel(arrow.to.x - 14), view.x.pixel(arrow.to.x + cell.width + 14)];
  const [all, first] = [names.join(", "), `${names[0]} +${names.length - 1}`];
  for (const text of names.length === 1 ? [all] : arrow.isOnlyInput ? [all, first] : [first]) {
    const [width, height] = [painter.measure(text, {size}), size + 1];
    const beside = [[x + 6, y - height - 1], [x - 6 - width, y - height - 1]];
    const above = [clamp(x - width / 2, Math.max(left, 0), right - width), y - 2 * height - 2];
    const box = [...arrow.port < 0.5 ? beside.toReversed() : beside, above].map(([x, y]) => ({x, y, width, height}))
      .find(place => place.x >= Math.max(left, 0) && place.x + width <= right + 0.01 && !taken.some(other => overlap(place, other)));
    if (!box) continue;
    taken.push(box);
    painter.setOpacity(1);
    painter.text(text, box.x, box.y + height / 2, Infinity, {size, halo: true});
    painter.hit(arrow.note, box.x, box.y, width, height);
    return;
  }
}

const overlap = (a, b) => a.x < b.x + b.width + 3 && b.x < a.x + a.width + 3 && a.y < b.y + b.height && b.y < a.y + a.height;

function drawArrows(painter, view) {
  const scale = view.x.scale;
  const isHighlighted = arrow => arrow === view.hovered || arrow.from.item === state.selected || arrow.to.item === state.selected;
  const isInSight = ({from, to}) => view.y.isVisible(Math.min(from.y, to.y), Math.max(from.y, to.y) + cell.height) &&
    view.x.isVisible(Math.min(from.x, to.x) - cell.across, Math.max(from.x, to.x) + cell.across);
  // When zoomed far out, arrows would blur together.
  const shown = view.arrows.filter(arrow => (isHighlighted(arrow) || (arrow.essential && scale >= 0.1)) && isInSight(arrow))
    .sort((a, b) => isHighlighted(a) - isHighlighted(b)).map(arrow => [arrow, routeOf(arrow, view)]);
  for (const [arrow, route] of shown) drawArrow(painter, arrow, route, isHighlighted(arrow), scale);
  if (scale < 0.6 || shown.length > 500) return;
  const taken = shown.map(([, route]) => ({x: route.at(-1)[0] - 2, y: route.at(-1)[1] - 5, width: 4, height: 5}));
  for (const [arrow, route] of shown.reverse()) if (arrow.data) labelArrow(painter, arrow, route, taken, view);
}
