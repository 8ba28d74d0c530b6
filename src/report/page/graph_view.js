"use strict";

/** Draws the passes and their dependencies, without the dependencies that longer chains imply. */
class GraphView extends View {
  constructor() {
    super("graph");
    this.x = new Axis({minScale: 0.002, maxScale: 2});
    this.y = new Axis({margin: 20, minScale: 0.002, maxScale: 2});
    this.zoomed = [this.x, this.y];
    this.onFilter();
  }

  onFilter() {
    this.edges = edges.filter(edge => state.shows(edge.from) && state.shows(edge.to));
    const shown = [...running, ...absent].filter(pass => state.shows(pass));
    const {nodes, lanes, width, height} = layOut(shown, this.edges);
    Object.assign(this, {nodes, lanes});
    const inOrder = shown.sort((a, b) => nodes.get(a).row - nodes.get(b).row || nodes.get(a).x - nodes.get(b).x);
    this.rows = [...groupBy(inOrder, pass => nodes.get(pass).row).values()];
    this.x.extent = width;
    this.y.extent = height;
    if (this.y.length) this.onResize();
  }

  setScale(scale) {
    for (const axis of this.zoomed) axis.setScale(scale);
  }

  /** Shows as much of the graph's width as is possible with legible names. */
  onResize() {
    this.setScale(clamp(this.x.fitScale, 0.62, 1));
  }

  zoom(factor, x, y) {
    const whole = Math.min(this.x.fitScale, this.y.fitScale, this.x.scale, 1);
    super.zoom(Math.max(factor, whole / this.x.scale), x, y);
  }

  fit() {
    this.setScale(Math.min(this.x.fitScale, this.y.fitScale, 1));
  }

  frame(box) {
    this.setScale(1);
    this.x.center(...box.x);
    this.y.center(...box.y);
  }

  boxOf(item) {
    const node = this.nodes.get(item.first ?? item.before ?? item);
    return node && {x: [node.x, node.x + cell.width], y: [node.y, node.y + cell.height]};
  }

  draw(painter) {
    const scale = this.x.scale;
    this.lanes.forEach((lane, index) => {
      const box = painter.visible(this.x.pixel(lane.first * cell.across + 3), 0, lane.columns * cell.across * scale, painter.height);
      if (index % 2) painter.fill(box.x, 0, box.width, box.height, "stripe");
      painter.text(lane.queue?.name ?? absent[0].absent, box.x + box.width / 2, 11, box.width, {color: "muted", bold: true, align: "center"});
    });
    painter.clipped(0, this.y.margin, () => {
      for (const edge of this.edges) this.drawEdge(painter, edge);
      for (const [pass, node] of this.nodes) {
        if (this.x.isVisible(node.x, node.x + cell.width) && this.y.isVisible(node.y, node.y + cell.height)) this.drawNode(painter, pass, node);
      }
    });
  }

  drawNode(painter, pass, node) {
    const scale = this.x.scale;
    const [x, y, width, height] = [this.x.pixel(node.x), this.y.pixel(node.y), cell.width * scale, cell.height * scale];
    painter.setOpacity(1);
    painter.fill(x, y, width, height, "panel");
    painter.block(pass, x, y, width, height, pass.absent ? "absent" : pass.type);
    if (pass.limiting) painter.fill(x, y + height - 3 * scale, width, 3 * scale, "limiting");
    if (scale > 0.45) painter.label(pass, x + width / 2, y + (height - scale) / 2, width - 4, Math.round(11.5 * scale ** 0.5), "center");
  }

  drawEdge(painter, edge) {
    const [from, to] = [this.nodes.get(edge.from), this.nodes.get(edge.to)];
    const isSelected = edge.from === state.selected || edge.to === state.selected;
    if (!this.y.isVisible(Math.min(from.y, to.y), Math.max(from.y, to.y) + cell.height)) return;
    if (!this.x.isVisible(Math.min(from.x, to.x) - cell.border, Math.max(from.x, to.x) + cell.across)) return;
    // When zoomed far out, edges would blur together. A culled pass has no level, so its edges would cross everything.
    if ((this.x.scale < 0.1 || edge.to.absent) && !isSelected) return;
    const gap = cell.down - cell.height;
    const points = [[from.x + cell.width / 2, from.y + cell.height]];
    if (to.row !== from.row + 1) {
      const side = to.column > from.column ? to.x - cell.across : to.x;
      const channel = side + cell.width + 4 + (edge.from.id % 4) * 3.3;
      points.push([channel, from.y + cell.down], [channel, to.y - gap]);
    }
    points.push([to.x + cell.width / 2, to.y]);
    const pixels = points.map(([x, y]) => [this.x.pixel(x), this.y.pixel(y)]);
    const color = edge.kind === "fence" ? "fence" : isSelected ? "accent" : "muted";
    painter.setOpacity(isSelected ? 1 : state.selected || state.matches ? 0.4 : 0.75);
    painter.stroke(color, path => {
      path.moveTo(...pixels[0]);
      pixels.slice(1).forEach(([x, y], at) => {
        const [lastX, lastY] = pixels[at];
        const turn = lastY + (y - lastY) * 0.4;
        path.bezierCurveTo(lastX, turn + (y - lastY) * 0.3, x, turn - (y - lastY) * 0.3, x, y);
      });
    }, {width: isSelected ? 2 : 1, dashed: edge.kind === "order"});
    painter.arrowhead(...pixels.at(-1), 1, color, 5 * this.x.scale);
  }
}
