"use strict";

/** Draws a lane for each queue, with its scopes, its passes, and under them its barriers and waits. The CPU's threads follow. */
class TimelineView extends View {
  static ruler = 20;
  static passHeight = 25;
  static syncHeight = 8;

  constructor() {
    super("timeline");
    this.lanes = new Map();
    let top = 0;
    for (const queue of queues) {
      const scopeSpans = TimelineView.scopeSpansOf(queue);
      const passTop = top + (scopeSpans.length ? 16 : 4);
      const syncTop = passTop + TimelineView.passHeight + 2;
      const bottom = queue.commands.length ? syncTop + TimelineView.syncHeight + 2 : top + 18;
      this.lanes.set(queue, {queue, scopeSpans, top, passTop, syncTop, bottom});
      top = bottom;
    }
    this.threads = report.cpu && new ThreadLanes(report.cpu, top);
    top = this.threads?.bottom ?? top;
    this.x = timeAxis;
    this.y = new Axis({margin: TimelineView.ruler, extent: top});
    this.zoomed = [this.x];
    const used = new Set([...running.map(pass => pass.queue.type), report.cpu && "host"]);
    for (const entry of this.section.querySelectorAll("[data-optional]")) if (!used.has(entry.dataset.color)) entry.remove();
    this.notice = this.section.querySelector(".notice");
    this.rows = queues.flatMap(queue => [queue.passes, [...queue.waits, ...queue.batches].sort((a, b) => a.start - b.start)]);
    this.canvas.parentElement.style.height = `min(${top + TimelineView.ruler}px, 40vh)`;
  }

  /** Returns the time span of each run of consecutive passes that share their outermost scope. */
  static scopeSpansOf(queue) {
    const byName = new Map(scopes.map(scope => [scope.name, scope]));
    const scopeSpans = [];
    let last = null;
    for (const pass of queue.passes) {
      const scope = byName.get(pass.scope.split("/")[0]);
      if (scope && scope === last) scopeSpans.at(-1).end = pass.end;
      else if (scope) scopeSpans.push({scope, start: pass.start, end: pass.end});
      last = scope;
    }
    return scopeSpans;
  }

  boxOf(item) {
    const lane = this.lanes.get(item.queue);
    return spanOf(item) && {x: spanOf(item), y: lane && [lane.top, lane.bottom]};
  }

  onFilter() {
    const shown = running.filter(pass => state.shows(pass));
    if (state.inScope && shown.length) this.x.frame(shown[0].start, shown.reduce((end, pass) => Math.max(end, pass.end), 0));
    else this.fit();
  }

  draw(painter) {
    const lanes = [...this.lanes.values()];
    painter.clipped(0, this.y.margin, () => lanes.forEach((lane, index) => this.drawLane(painter, lane, index)));
    if (this.threads) painter.text("One frame", 10, 10, this.x.margin - 10, {bold: true});
    for (const time of this.x.ticks(90)) {
      if (this.x.pixel(time) < painter.width - 50) painter.text(timeText(time), this.x.pixel(time) + 4, 10, 85, {color: "muted", size: 10});
    }
    painter.clipped(this.x.margin, 0, () => {
      painter.timeGrid(4);
      painter.timeBand();
    });
    painter.clipped(this.x.margin, this.y.margin, () => {
      for (const lane of lanes) {
        this.drawScopes(painter, lane);
        this.drawPasses(painter, lane);
      }
      this.drawWaits(painter);
      for (const lane of lanes) this.drawBatches(painter, lane);
    });
    painter.clipped(0, this.y.margin, () => this.threads?.draw(painter, this.y));
  }

  drawLane(painter, {queue, top, passTop, bottom}, index) {
    if (index % 2 === 0) painter.fill(0, this.y.pixel(top), painter.width, bottom - top, "stripe");
    painter.fill(0, this.y.pixel(top), painter.width, 1, "rule");
    const maxWidth = this.x.margin - 14;
    painter.hit(note(queue.name, [`${timeText(queue.busy)} busy in one frame alone`]), 0, this.y.pixel(top), this.x.margin, bottom - top);
    if (!queue.commands.length) return painter.text(`${queue.name}: idle`, 10, this.y.pixel(top) + 11, maxWidth, {color: "muted"});
    const share = Math.round(100 * queue.busy / (report.duration || 1));
    painter.text(queue.name, 10, this.y.pixel(passTop) + 8, maxWidth, {bold: true, size: 12});
    painter.text(`${share}% busy`, 10, this.y.pixel(passTop) + 22, maxWidth, {color: "muted", size: 10});
  }

  /**
   * Calls `draw` for each visible span. Of the spans that share a pixel, it draws only the first, and any that are
   * marked, highlighted or matched by the search.
   */
  forEachVisible(spans, draw) {
    let covered = -Infinity;
    for (const span of spans) {
      if (!this.x.isVisible(span.start, span.end)) continue;
      const left = this.x.pixel(span.start);
      const right = this.x.pixel(span.end);
      if (right < covered + 1 && !span.mark && !state.related.has(span) && !state.matches?.has(span)) continue;
      covered = right;
      draw(span, left, right - left);
    }
  }

  drawScopes(painter, lane) {
    this.forEachVisible(lane.scopeSpans, ({scope}, left, width) => {
      const box = painter.block(scope, left, this.y.pixel(lane.top) + 3, width - 1, 12, "scope");
      painter.setOpacity(1);
      painter.text(scope.name, box.x + 2, box.y + 6.5, box.width - 3, {color: "muted", size: 10});
    });
  }

  drawPasses(painter, lane) {
    const top = this.y.pixel(lane.passTop);
    this.forEachVisible(lane.queue.passes, (pass, left, width) => {
      const box = painter.block(pass, left, top, width > 3 ? width - 1 : width, TimelineView.passHeight, fillColor(pass.queue));
      painter.fill(box.x, top, box.width, 1, lineColor(pass.queue));
      if (pass.limiting) painter.fill(box.x, top + TimelineView.passHeight - 2, box.width, 2, "limiting");
      labelsOf(pass).some(name => painter.label(name, box.x + 1.5, top + 12, box.width - 1.5, 10, "left"));
    });
  }

  drawBatches(painter, lane) {
    this.forEachVisible(lane.queue.batches, (batch, left, width) => {
      const item = batch.commands.length === 1 ? batch.commands[0] : batch;
      const minWidth = batch.mark ? 7 : clamp(this.x.scale * this.x.extent / lane.queue.batches.length / 4, 1, 3);
      const box = painter.block(item, left - minWidth / 2, this.y.pixel(lane.syncTop), width + minWidth, TimelineView.syncHeight, batch.mark ?? "sync");
      painter.text(item.name, box.x + 3, box.y + 4.5, box.width - 6, {color: "panel", size: 8});
    });
  }

  /** Too many arrows would hide the passes, so in a crowded view only marked and highlighted waits are drawn. */
  drawWaits(painter) {
    const visibleWaits = queues.flatMap(queue => queue.waits)
      .filter(wait => this.x.isVisible(Math.min(wait.start, wait.signal && !wait.previous ? wait.signal.end : Infinity), wait.end));
    const isCrowded = visibleWaits.length > this.x.length / 15;
    for (const wait of visibleWaits) {
      if (!isCrowded || wait.mark || state.related.has(wait)) this.drawWait(painter, this.lanes.get(wait.queue), wait);
    }
    this.notice.textContent = isCrowded ? `zoom in to see ${visibleWaits.length} fences` : "";
  }

  /** Draws the time spent waiting, and an arrow from the signal to the wait. */
  drawWait(painter, lane, wait) {
    const signal = wait.previous ? null : wait.signal;
    const [left, right] = [this.x.pixel(wait.start), this.x.pixel(wait.end)];
    const top = this.y.pixel(lane.passTop);
    const color = wait.mark ?? "sync";
    const width = wait === state.selected ? 3 : 1.3;
    painter.setOpacity(state.opacity(wait));
    const idle = painter.visible(left, top, right - left, TimelineView.passHeight);
    painter.stroke(color, path => path.rect(idle.x, top + TimelineView.passHeight / 2, Math.max(0, idle.width), 0), {dash: [4, 3], width});
    painter.text(labelOf(wait), idle.x + 4, top + 6, idle.width - 10, {color, size: 10});
    painter.hit(wait, left, top, right - left, TimelineView.passHeight);
    painter.hit(wait, right - 4, top - 8, 8, 8);
    if (!signal) return painter.arrowhead(right, top, 1, color);
    const source = this.y.pixel(this.lanes.get(signal.queue).passTop);
    const down = source < top ? 1 : -1;
    const from = [this.x.pixel(signal.end), source + (down > 0 ? TimelineView.passHeight : 0)];
    const to = [right, top + (down > 0 ? 0 : TimelineView.passHeight)];
    const middle = (from[1] + to[1]) / 2;
    // A signal that came before its wait caused no stall. Its long arrow is faded, so that it does not hide those that
    // did.
    if (signal.end < wait.start && !state.related.has(wait) && !wait.mark) painter.setOpacity(0.4 * state.opacity(wait));
    painter.stroke(signal.mark ?? color, path => {
      path.arc(...from, 2, 0, 2 * Math.PI);
      path.moveTo(...from);
      path.bezierCurveTo(from[0], middle, to[0], middle, ...to);
    }, {width});
    painter.arrowhead(...to, down, color);
    painter.hit(wait, right - 3, Math.min(middle, to[1]), 6, Math.abs(to[1] - middle));
  }
}
