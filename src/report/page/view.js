"use strict";

const views = {};
const arrows = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

/**
 * A canvas that pans, zooms and selects. It draws only what is visible. A subclass has the axes `x` and `y`, and:
 *   draw(painter)
 *   boxOf(item)   {x: [from, to], y: [from, to]} in the axes' units, or null; either member may be missing
 *   rows          lists of items, for the arrow keys
 *   zoomed        the axes that zoom
 */
class View {
  constructor(id) {
    views[id] = this;
    this.section = document.getElementById(id);
    const [tools, stage] = document.getElementById("view").content.cloneNode(true).children;
    this.section.firstElementChild.append(tools);
    this.section.append(stage);
    this.canvas = stage.firstElementChild;
    this.canvas.ariaLabel = `${this.section.querySelector("h2").textContent}. The arrow keys select.`;
    this.hits = [];
    tools.addEventListener("click", event => this.perform(event.target.dataset.do));
    this.canvas.addEventListener("keydown", event => this.onKey(event));
    this.canvas.addEventListener("wheel", event => this.onWheel(event), {passive: false});
    this.followPointer();
    new ResizeObserver(() => this.resize()).observe(stage);
    state.on("select", () => {
      this.onSelect?.(state.selected);
      this.reveal();
    });
    state.on("search", () => {
      this.onSearch?.();
      this.redraw();
    });
    state.on("filter", () => {
      this.onFilter?.();
      this.redraw();
    });
  }

  resize() {
    if (!this.canvas.clientWidth) return;
    const isFirst = !this.y.length;
    this.x.resize(this.canvas.clientWidth);
    this.y.resize(this.canvas.clientHeight);
    this.onResize?.(isFirst);
    this.reveal();
    this.paint();
  }

  reveal() {
    const item = state.selected?.kind === "finding" ? state.selected.items.findLast(each => this.boxOf(each)) : state.selected;
    this.scrollTo(item);
  }

  scrollTo(item) {
    const box = item && this.y.length && this.boxOf(item);
    if (box?.x) this.x.reveal(...box.x);
    if (box?.y) this.y.reveal(...box.y);
    this.redraw();
  }

  redraw() {
    for (const view of Object.values(views).filter(each => each.x === this.x)) {
      view.request ??= requestAnimationFrame(() => view.paint());
    }
  }

  paint() {
    cancelAnimationFrame(this.request);
    this.request = null;
    if (!this.canvas.clientWidth || !this.y.length) return;
    const painter = new Painter(this.canvas);
    this.draw(painter);
    this.hits = painter.hits;
    this.labels = painter.labels;
    painter.setOpacity(0.5);
    const thumb = axis => [axis.margin + axis.length * axis.offset / axis.extent, Math.max(8, axis.length * axis.fitScale / axis.scale)];
    const [[x, width], [y, height]] = [thumb(this.x), thumb(this.y)];
    if (width < this.x.length - 1) painter.fill(x, painter.height - 4, width, 3, "muted");
    if (height < this.y.length - 1) painter.fill(painter.width - 4, y, 3, height, "muted");
  }

  zoom(factor, x, y) {
    for (const axis of this.zoomed) axis.zoom(factor, axis === this.x ? x : y);
  }

  fit() {
    for (const axis of this.zoomed) axis.setScale(axis.fitScale);
  }

  frame(box) {
    if (box.x) this.x.frame(...box.x);
  }

  perform(action) {
    if (action === "in") this.zoom(1.5);
    if (action === "out") this.zoom(1 / 1.5);
    if (action === "fit") this.fit();
    if (action === "frame" && state.selected && this.boxOf(state.selected)) this.frame(this.boxOf(state.selected));
    if (action === "details") document.getElementById("details").focus();
    if (action === "expand") {
      const expanded = this.section.classList.toggle("expanded");
      this.section.parentElement.classList.toggle("expanded", expanded);
      this.section.querySelector("[aria-pressed]").ariaPressed = expanded;
    }
    this.redraw();
  }

  /** Returns the next item in the selection's row, or the nearest item in the row above or below. */
  neighbor(across, down) {
    const rows = this.rows.map(row => row.filter(item => state.shows(item))).filter(row => row.length);
    const current = state.selected?.batch ?? state.selected;
    const at = rows.findIndex(row => row.includes(current));
    if (at < 0) return rows[0]?.[0];
    if (across) return rows[at][rows[at].indexOf(current) + across];
    const distance = item => Math.abs(this.boxOf(item).x[0] - this.boxOf(current).x[0]);
    return rows[at + down]?.reduce((best, item) => distance(item) < distance(best) ? item : best);
  }

  pan(x, y) {
    this.x.pan(x);
    this.y.pan(y);
    this.redraw();
  }

  onKey(event) {
    const action = {"+": "in", "=": "in", "-": "out", 0: "fit", f: "frame", e: "expand", enter: "details",
                    o: "open", c: "close"}[event.key.toLowerCase()];
    const arrow = arrows[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(action || arrow)) return;
    event.preventDefault();
    if (action) this.perform(action);
    else if (event.shiftKey) this.pan(arrow[0] * 80, arrow[1] * 80);
    else state.select(this.neighbor(...arrow) ?? state.selected);
  }

  onWheel(event) {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const [x, y] = [event.deltaX * unit, event.deltaY * unit];
    if (event.shiftKey) return this.pan(x + y, 0);
    const wheelZooms = this.x === timeAxis && Math.abs(y) > Math.abs(x);
    if (!event.ctrlKey && !event.metaKey && !wheelZooms) return this.pan(x, y);
    this.zoom(1.003 ** -y, event.offsetX, event.offsetY);
    this.redraw();
  }

  /** Finds the topmost item under the pointer. A near miss counts, since some items are only a pixel wide. */
  hitAt({offsetX, offsetY}) {
    const within = slack => this.hits.findLast(hit => {
      const x = offsetX - (hit.slant ?? 0) * Math.max(0, hit.y + hit.height - (hit.foot ?? 0) - offsetY);
      return x >= hit.x - slack && x <= hit.x + hit.width + slack && offsetY >= hit.y - slack && offsetY <= hit.y + hit.height + slack;
    });
    return within(0) ?? within(3);
  }

  onClick(hit) {
    state.select(hit?.item.kind === "note" ? hit.item.selects ?? state.selected : hit?.item);
  }

  followPointer() {
    let press = null;
    const on = (name, listener) => this.canvas.addEventListener(name, listener);
    on("pointerdown", event => {
      if (event.button !== 0) return;
      press = {x: event.clientX, y: event.clientY, dragged: false};
      this.canvas.setPointerCapture(event.pointerId);
    });
    on("pointermove", event => {
      const hit = press ? null : this.hitAt(event);
      this.canvas.style.cursor = press?.dragged ? "grabbing" : hit && (hit.item.kind !== "note" || hit.item.selects) ? "pointer" : "";
      showTip(hit, event);
      this.onHover?.(hit);
      if (press && (press.dragged || Math.hypot(event.clientX - press.x, event.clientY - press.y) > 4)) {
        this.pan(press.x - event.clientX, press.y - event.clientY);
        press = {x: event.clientX, y: event.clientY, dragged: true};
      }
    });
    on("pointerup", event => {
      if (press && !press.dragged) {
        showTip(null);
        this.onClick(this.hitAt(event));
      }
      press = null;
    });
    on("pointercancel", () => { press = null; });
    on("pointerleave", () => {
      showTip(null);
      this.onHover?.(null);
    });
    on("dblclick", () => this.perform("frame"));
  }
}
