"use strict";

/**
 * Draws each placed resource as a rectangle: its lifetime along x and its byte range along y. Heaps are stacked
 * vertically.
 */
class HeapView extends View {
  constructor() {
    super("heap");
    this.placed = resources.filter(resource => resource.heap !== undefined && resource.first)
      .sort((a, b) => a.first.start - b.first.start || a.heap - b.heap || a.offset - b.offset);
    // A given plan may put a resource past the end of its heap.
    const depths = [...report.heaps];
    for (const {heap, offset, bytes} of this.placed) depths[heap] = Math.max(depths[heap], offset + bytes);
    let total = 0;
    this.bases = depths.map(bytes => (total += bytes) - bytes);
    this.x = timeAxis;
    this.y = new Axis({margin: 8, extent: (total || 1) * 1.04, maxScale: 1, fills: true});
    this.zoomed = [this.x, this.y];
    this.section.parentElement.classList.toggle("no-heap", !this.placed.length);
  }

  boxOf(item) {
    if (item.heap === undefined || !item.first) return null;
    const top = this.bases[item.heap] + item.offset;
    return {x: spanOf(item), y: [top, top + item.bytes]};
  }

  frame(box) {
    this.x.frame(...box.x);
    const [top, bottom] = box.y;
    this.y.frame(2 * top - bottom, 2 * bottom - top);
  }

  /** Left and right step through the resources by time, up and down by offset. */
  neighbor(across, down) {
    const shown = this.placed.filter(resource => state.shows(resource));
    if (down) shown.sort((a, b) => a.heap - b.heap || a.offset - b.offset);
    return shown.includes(state.selected) ? shown[shown.indexOf(state.selected) + across + down] : shown[0];
  }

  draw(painter) {
    if (!this.placed.length) {
      return painter.text("No resource is placed in a heap.", painter.width / 2, painter.height / 2, painter.width, {color: "muted", align: "center"});
    }
    report.heaps.forEach((bytes, heap) => this.drawOffsets(painter, bytes, heap));
    painter.clipped(this.x.margin, 0, () => {
      painter.timeGrid(0);
      painter.timeBand();
      for (const resource of this.placed) if (resource !== state.selected) this.drawResource(painter, resource);
      if (this.placed.includes(state.selected)) this.drawResource(painter, state.selected);
    });
  }

  drawOffsets(painter, bytes, heap) {
    const base = this.bases[heap];
    if (!this.y.isVisible(base, base + bytes)) return;
    const label = (text, y, bold) => painter.text(text, this.x.margin - 6, y, this.x.margin - 8, {color: "muted", size: 10, align: "right", bold});
    const [top, bottom] = [this.y.pixel(base), this.y.pixel(base + bytes)];
    painter.fill(this.x.margin, top, painter.width, bottom - top, "stripe");
    painter.fill(this.x.margin, Math.round(bottom), painter.width, 1, "muted");
    if (bottom - top > 10) label(`heap ${heap}`, top + 4, true);
    const step = 2 ** Math.ceil(Math.log2(24 / this.y.scale));
    const end = Math.min(bytes - 8 / this.y.scale, this.y.end - base);
    for (let offset = step * Math.max(1, Math.ceil((this.y.offset - base) / step)); offset < end; offset += step) {
      painter.fill(this.x.margin, Math.round(this.y.pixel(base + offset)), painter.width, 1, "rule");
      label(step >= offset / 64 ? bytesText(offset) : `0x${offset.toString(16)}`, this.y.pixel(base + offset));
    }
  }

  drawResource(painter, resource) {
    const {x, y} = this.boxOf(resource);
    if (!this.x.isVisible(...x) || !this.y.isVisible(...y)) return;
    const box = painter.block(resource, this.x.pixel(x[0]), this.y.pixel(y[0]), (x[1] - x[0]) * this.x.scale - 1,
                              resource.bytes * this.y.scale - 1, resource.shape === "buffer" ? "buffer" : "texture");
    if (box.height < 6.5) return;
    const name = labelOf(resource);
    const size = clamp(Math.floor(box.height), 8, 11);
    [`${name}  \u00b7  ${bytesText(resource.bytes)}`, name].some(text => painter.text(text, box.x + 3, box.y + box.height / 2 + 0.5, box.width - 4, {size}));
  }
}
