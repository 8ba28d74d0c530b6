"use strict";

const shortStates = {
  depth_read: "DR", input_attachment: "IN", srv_graphics: "SRV", srv_compute: "SRV", uniform: "CB", indirect: "ARG",
  accel_read: "AS", vertex: "VB", index: "IB", shading_rate: "VRS", copy_src: "SRC", resolve_src: "RES",
  color_target: "RT", depth_write: "DW", storage: "UAV", accel_write: "AS", copy_dst: "DST", resolve_dst: "RES",
  present: "PRS", host_read: "CPU", host_write: "CPU", common: "COM", srv_pixel: "SRV",
};

function accessOf(uses) {
  if (!uses.some(use => use.writes)) return "read";
  return uses.some(use => use.reads) ? "modify" : "write";
}

/**
 * Draws a row for each resource and a column for each pass, in order of start time. The unit of both axes is a cell.
 */
class GridView extends View {
  /** How far a column's name leans to the right for each pixel that it rises. */
  static slant = 1.4;
  static column = 28;

  constructor() {
    super("grid");
    const longest = items => items.reduce((max, item) => Math.max(max, item.name.length), 0);
    this.fullMargins = [clamp(66 + 6.3 * longest(resources), 140, 320), clamp(24 + 3.4 * longest(passes), 50, 150)];
    this.x = new Axis({maxScale: 130});
    this.y = new Axis({maxScale: 17});
    this.isFitted = true;
    this.zoomed = [this.x];
    this.onFilter();
  }

  onFilter() {
    this.columns = [...running, ...absent].filter(pass => state.shows(pass));
    const firstUseTime = resource => resource.first?.start ?? Number.MAX_VALUE;
    this.shownResources = resources.filter(resource => state.shows(resource)).sort((a, b) => firstUseTime(a) - firstUseTime(b));
    this.indices = new Map([this.columns, this.shownResources].flatMap(items => items.map((item, at) => [item, at])));
    this.cells = this.shownResources.map(resource => this.cellsOf(resource));
    this.x.extent = this.columns.length * 1.04 + 1;
    this.y.extent = this.shownResources.length + 0.3;
    if (this.y.length) this.fit();
  }

  onResize() {
    if (this.isFitted) this.fit();
    else this.setMargins();
  }

  /** The names get less room while the whole frame is shown. */
  setMargins() {
    const {clientWidth: width, clientHeight: height} = this.canvas;
    this.x.margin = Math.min(this.fullMargins[0], width * (this.isFitted ? 0.3 : 0.4));
    this.y.margin = Math.min(this.fullMargins[1], height * (this.isFitted ? 0.24 : 0.4));
    this.x.resize(width);
    this.y.resize(height);
  }

  /** Returns a resource's uses by column, its barriers, and the range of columns in which it is live. */
  cellsOf(resource) {
    const uses = new Map();
    let [from, to] = [Infinity, -Infinity];
    for (const use of resource.uses) {
      const column = this.indices.get(use.pass);
      if (column === undefined) continue;
      uses.set(column, [...uses.get(column) ?? [], use]);
      if (!use.pass.absent) [from, to] = [Math.min(from, column), Math.max(to, column + 1)];
    }
    const barriers = resource.commands.filter(command => command.kind === "barrier")
      .map(command => [command, command.before ? this.indices.get(command.before) : this.indices.get(command.after) + 1])
      .filter(([, column]) => column >= 0);
    return {uses, barriers, from, to};
  }

  /** Scales the rows to match the columns. Rows keep their full height until the columns get narrow. */
  matchRows() {
    this.y.zoom(Math.max(this.x.scale * 1.5, this.y.fitScale) / this.y.scale);
  }

  zoom(factor, x) {
    if (this.x.scale * factor <= this.fittedColumn * 1.001) return this.fit();
    this.isFitted = false;
    this.setMargins();
    this.x.zoom(factor, x);
    this.matchRows();
  }

  fit() {
    this.isFitted = true;
    if (!this.canvas.clientWidth) return;
    this.setMargins();
    this.x.setScale(this.fittedColumn = Math.min(this.x.fitScale, 2 * GridView.column));
    this.y.setScale(this.y.fitScale);
  }

  frame() {
    this.isFitted = false;
    this.setMargins();
    this.x.setScale(Math.max(GridView.column, this.fittedColumn));
    this.matchRows();
    this.reveal();
  }

  boxOf(item) {
    const span = each => this.indices.has(each) ? [this.indices.get(each), this.indices.get(each) + 1] : undefined;
    if (item.resource) return {x: span(item.before), y: span(item.resource)};
    if (!span(item)) return null;
    if (item.kind === "pass") {
      return {x: span(item), y: span((item.uses.find(use => use.writes) ?? item.uses[0])?.resource)};
    }
    const {from, to} = this.cells[this.indices.get(item)];
    return {y: span(item), x: from < to && !this.x.isVisible(from + 1, to - 1) ? [from, from + 1] : undefined};
  }

  /** Left and right go through the passes, up and down through the resources. */
  neighbor(across, down) {
    const items = across ? this.columns : this.shownResources;
    if (items.includes(state.selected)) return items[items.indexOf(state.selected) + across + down];
    return items.find(item => state.related.has(item)) ?? items[0];
  }

  forEachVisible(axis, items, draw) {
    for (let at = Math.floor(axis.offset); at < Math.min(items.length, axis.end); ++at) draw(items[at], axis.pixel(at), at);
  }

  /**
   * Where names would overlap, only some are drawn: those that are selected, matched or related, and then the heaviest.
   * `draw` gets an item and the middle of its row or column, and returns whether the name fitted.
   */
  drawNames(axis, items, spacing, weight, draw) {
    const rank = item => item === state.selected ? 3 : state.matches?.has(item) || item.mark ? 2 : Number(state.related.has(item));
    const taken = [];
    for (const item of items.slice(Math.floor(axis.offset), Math.ceil(axis.end)).sort((a, b) => rank(b) - rank(a) || weight(b) - weight(a))) {
      const middle = axis.pixel(this.indices.get(item) + 0.5);
      if (taken.every(other => Math.abs(other - middle) >= spacing) && draw(item, middle)) taken.push(middle);
    }
  }

  draw(painter) {
    painter.clipped(0, this.y.margin, () => {
      this.forEachVisible(this.y, this.shownResources, (...row) => this.drawRowHead(painter, ...row));
      this.drawNames(this.y, this.shownResources, 10, resource => resource.bytes, (...name) => this.drawRowName(painter, ...name));
    });
    painter.clipped(this.x.margin, 0, () => {
      this.forEachVisible(this.x, this.columns, (pass, left) => this.drawColumnHead(painter, pass, left));
      this.drawNames(this.x, this.columns, 18, pass => pass.absent ? 0 : pass.end - pass.start, (...name) => this.drawColumnName(painter, ...name));
    });
    painter.clipped(this.x.margin, this.y.margin, () => this.forEachVisible(this.y, this.shownResources, (...row) => this.drawRow(painter, ...row)));
    painter.fill(0, this.y.margin - 1, painter.width, 1, "rule");
    painter.fill(this.x.margin - 1, this.y.margin, 1, painter.height, "rule");
    const counts = `${pluralize(this.shownResources.length, "resource")}, ${pluralize(this.columns.length, "pass", "passes")}`;
    painter.text(counts, 10, this.y.margin - 12, this.x.margin - 12, {color: "muted", size: 10});
  }

  drawRowHead(painter, resource, top, at) {
    const height = this.y.scale;
    painter.setOpacity(1);
    if (resource === state.selected) painter.fill(0, top, painter.width, Math.max(1, height), "band");
    else if (at % 2 && height > 4) painter.fill(0, top, painter.width, height, "stripe");
    painter.hit(resource, 0, top, this.x.margin, height);
  }

  /** In rows that are lower than their text, a line leads from the name to the resource's first use. */
  drawRowName(painter, resource, middle) {
    if (middle < this.y.margin + 4 || middle > painter.height - 4) return false;
    painter.setOpacity(Math.max(0.4, state.opacity(resource) ** 0.5));
    const width = [clamp(this.y.scale - 1, 9, 11), 9]
      .reduce((drawn, size) => drawn || painter.text(labelOf(resource), 8, middle, this.x.margin - 10, {...labelStyle(resource), size}), 0);
    if (!width) return false;
    const {from} = this.cells[this.indices.get(resource)];
    if (this.y.scale >= 10) painter.text(bytesText(resource.bytes), this.x.margin - 5, middle, this.x.margin - width - 18, {color: "muted", size: 9, align: "right"});
    else painter.fill(width + 11, Math.floor(middle), clamp(this.x.pixel(from), this.x.margin, painter.width) - width - 11, 1, "rule");
    painter.hit(resource, 0, middle - 5, width + 8, 10);
    return true;
  }

  /** Each queue's marks are at their own height, so that color is not the only cue. */
  drawColumnHead(painter, pass, left) {
    const [width, bottom] = [this.x.scale, this.y.margin - 2];
    painter.setOpacity(1);
    if (pass === state.selected) painter.fill(left, bottom, Math.max(1, width), painter.height, "band");
    painter.setOpacity(Math.max(0.4, state.opacity(pass) ** 0.5));
    const rise = 3 * (3 - ["graphics", "compute"].concat(pass.queue?.type).indexOf(pass.queue?.type));
    if (!pass.absent || pass.mark) painter.fill(left, bottom - rise, width > 4 ? width - 1 : width, 3, pass.mark ?? lineColor(pass.queue));
    painter.hit(pass, left, 0, width, bottom + 2, {slant: width < 18 ? 0 : GridView.slant, foot: 10});
  }

  drawColumnName(painter, pass, middle) {
    const bottom = this.y.margin - 15;
    const rise = Math.min(bottom - 4, (painter.width - middle - 4) / GridView.slant);
    const length = rise * Math.hypot(1, GridView.slant);
    const style = {...labelStyle(pass), ...pass.absent && {color: "muted"}, size: this.x.scale < 18 ? 9 : 10};
    painter.setOpacity(Math.max(0.4, state.opacity(pass) ** 0.5));
    painter.context.save();
    painter.context.translate(middle, bottom);
    painter.context.rotate(-Math.atan2(1, GridView.slant));
    const width = labelsOf(pass).reduce((drawn, name) => drawn || painter.text(name, 0, 0, length, style), 0);
    painter.context.restore();
    painter.font = null;
    if (width && this.x.scale < 18) painter.fill(Math.floor(middle), bottom + 3, 1, 10, "muted");
    if (width) painter.hit(pass, middle - 8, bottom - rise * width / length, 16, rise * width / length, {slant: GridView.slant});
    return width;
  }

  /** A cell has its pass's color. A read is pale and outlined, a write is solid, and both together are part of each. */
  static drawCell(painter, queue, access, x, y, width, height) {
    painter.fill(x, y, width, height, access === "write" ? lineColor(queue) : fillColor(queue));
    if (access === "modify") painter.fill(x + Math.min(6, width * 0.4), y, width - Math.min(6, width * 0.4), height, lineColor(queue));
    if (access !== "write" && height > 2.5) painter.stroke(lineColor(queue), path => path.rect(x + 0.3, y + 0.3, width - 0.6, height - 0.6), {width: 0.6});
  }

  drawRow(painter, resource, top, at) {
    const {uses, barriers, from, to} = this.cells[at];
    const [width, height] = [this.x.scale, this.y.scale];
    const gap = Math.min(width, height) > 6 ? 1 : 0;
    const bar = (first, limit, thickness) => painter.fill(this.x.pixel(first), top + (height - thickness) / 2, (limit - first) * width, thickness,
                                                          resource.shape === "buffer" ? "buffer" : "texture");
    painter.setOpacity(state.opacity(resource));
    if (resource.imported || resource.history) bar(0, Math.min(from, this.columns.length), 1);
    if (resource.exported || resource.history) bar(Math.max(to, 0), this.columns.length, 1);
    if (from < to) {
      bar(from, to, height * 0.5);
      painter.hit(resource, this.x.pixel(from), top, (to - from) * width, height);
    }
    for (const [column, cell] of uses) {
      if (!this.x.isVisible(column, column + 1)) continue;
      const {pass, state: shown} = cell.find(use => use.writes) ?? cell[0];
      const left = this.x.pixel(column);
      const isSelected = pass === state.selected || resource === state.selected;
      const opacity = state.matches ? Math.max(state.opacity(pass), state.opacity(resource)) : state.selected && !isSelected ? 0.7 : 1;
      painter.setOpacity(opacity * (pass.absent ? 0.45 : 1));
      const access = accessOf(cell);
      GridView.drawCell(painter, pass.queue, access, left + gap, top + gap, Math.max(1, width - 2 * gap), Math.max(1, height - 2 * gap));
      painter.hit(resource, left, top, width, height, {uses: cell});
      const text = width > 85 ? shown : shortStates[shown] ?? shown;
      if (height > 10 && width > 21) painter.text(text, left + width / 2 + (access === "modify" ? 3 : 0), top + height / 2 + 0.5, width,
                                                  {size: 9, align: "center", color: access === "read" ? "text" : "panel"});
    }
    for (const [barrier, column] of barriers) {
      if ((Math.min(width, height) < 7 && !barrier.mark) || !this.x.isVisible(column, column)) continue;
      const thickness = barrier.mark ? 6 : 2;
      painter.block(barrier, this.x.pixel(column) - thickness / 2, top + gap, thickness, height - 2 * gap, barrier.mark ?? "sync");
    }
  }
}
