"use strict";
// Draws the arrows of the dependency view, and the names of the resources that they carry.

function describeArrow(arrow) {
  const lines = [arrow.data ? [...arrow.resources].map(resource => resource.name).join(", ") : arrow.order && "Order only: no data flows.",
                 arrow.fence && "A fence joins them."];
  return {...note(`${arrow.from.item.name} \u2192 ${arrow.to.item.name}`, lines.filter(Boolean)), arrow};
}

function drawArrow(painter, arrow, route, isHighlighted, scale) {
  const color = isHighlighted && arrow.fence ? "sync" : isHighlighted ? "accent" : "muted";
  painter.setOpacity(isHighlighted ? 1 : state.selected || state.matches ? 0.45 : 0.8);
  const lines = route.slice(1).map((end, at) => [route[at], end]);
  const length = ([[x0, y0], [x1, y1]]) => Math.abs(x1 - x0) + Math.abs(y1 - y0);
  // Corners are round, so that a branch does not look like a crossing.
  painter.stroke(color, path => {
    path.moveTo(...route[0]);
    lines.slice(1).forEach((line, at) => path.arcTo(...line.flat(), Math.min(7 * scale, length(lines[at]) / 2, length(line) / 2)));
    path.lineTo(...route.at(-1));
  }, {width: isHighlighted && (arrow.essential || arrow.fence) ? 2 : 1, dash: isOrderOnly(arrow) ? [4, 3] : []});
  painter.arrowhead(...route.at(-1), 1, color, 6 * scale);
  if (scale < 0.5) return;
  const item = arrow.note ??= describeArrow(arrow);
  for (const [[x0, y0], [x1, y1]] of lines) {
    painter.hit(item, Math.min(x0, x1) - 1, Math.min(y0, y1) - 1, Math.abs(x1 - x0) + 2, Math.abs(y1 - y0) + 2);
  }
}

/** Writes an arrow's resources beside its head, if that covers no other name and no other arrow. */
function labelArrow(painter, {arrow, pixels, isOnlyInput}, taken, view) {
  const names = [...arrow.resources].map(resource => resource.name);
  const scale = view.x.scale;
  const size = Math.max(9, Math.round(10 * scale ** 0.5));
  const [x, y] = pixels.at(-1);
  const [left, right] = [view.x.pixel(arrow.to.x - 8), view.x.pixel(arrow.to.x + cell.width + 8)];
  const [all, first] = [names.join(", "), `${names[0]} +${names.length - 1}`];
  for (const text of names.length === 1 ? [all] : isOnlyInput ? [all, first] : [first]) {
    const [width, height] = [painter.measure(text, {size}), size + 1];
    const beside = [[x + 6, y - height - 1], [x - 6 - width, y - height - 1]];
    const above = [clamp(x - width / 2, Math.max(left, 0), right - width), y - height - 5 * scale];
    const box = [...beside, above].map(([x, y]) => ({x, y, width, height}))
      .find(place => place.x >= Math.max(left, 0) && place.x + width <= right + 0.01 &&
                     !taken.some(other => other.arrow !== arrow && overlap(place, other)));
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
  const isInSight = ({arrow: {from, to}}) => view.y.isVisible(Math.min(from.y, to.y) - cell.height, Math.max(from.y, to.y) + 2 * cell.height);
  // When zoomed far out, arrows would blur together.
  const shown = view.routes().filter(route => (isHighlighted(route.arrow) || scale >= 0.1) && isInSight(route))
    .sort((a, b) => isHighlighted(a.arrow) - isHighlighted(b.arrow))
    .map(route => ({...route, pixels: route.points.map(([x, y]) => [view.x.pixel(x), view.y.pixel(y)])}));
  for (const {arrow, pixels} of shown) drawArrow(painter, arrow, pixels, isHighlighted(arrow), scale);
  if (scale < 0.55 || shown.length > 500) return;
  const taken = shown.map(({arrow, pixels}) => ({arrow, x: pixels.at(-1)[0] - 1, y: pixels.at(-1)[1] - 9, width: 2, height: 9}));
  for (const route of shown.reverse()) if (route.arrow.data) labelArrow(painter, route, taken, view);
}
