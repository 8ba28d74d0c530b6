"use strict";
// The lanes of the CPU's threads, under the queues. They show one period of the steady state, which is a frame interval
// or a pattern of several. The GPU starts frame N while the threads prepare later frames, whose work is that of the
// data's frames shifted by whole periods.
//
// The lanes have their own ruler. It has the queues' scale, unless the period is so long that this would squeeze the
// GPU's frame.

class ThreadLanes {
  static heading = 17;

  constructor(cpu, top) {
    Object.assign(this, {cpu, top, stretch: Math.max(1, steadyPeriod / timeAxis.extent)});
    const threads = [...cpu.threads, {name: queues[cpu.queue].name, busy: cpu.queueBusy, queue: queues[cpu.queue]}];
    const isTask = thread => !thread.queue && thread.name.startsWith("task");
    const spans = groupBy(this.spansInSight(), span => span.thread);
    threads.forEach((thread, at) => thread.spans = (spans.get(at) ?? []).sort((a, b) => a.start - b.start));
    this.bottom = top + ThreadLanes.heading;
    this.bands = [...groupBy(threads, thread => isTask(thread) ? "tasks" : thread).values()].map(members => {
      const height = members.length > 1 ? clamp(5 * members.length, 13, 32) : 13;
      const name = members.length > 1 ? `${members.length} tasks` : members[0].name;
      return {name, members, height, top: (this.bottom += height) - height};
    });
    this.bottom += 2;
  }

  /** Returns the work of every frame that falls within the axis. `frame` counts from the one that the GPU starts. */
  spansInSight() {
    const {frames} = this.cpu;
    const [period, end] = [steadyPeriod, timeAxis.extent * this.stretch];
    const spans = [];
    frames.forEach((frame, index) => {
      for (const span of period > 0 ? frame : []) {
        const first = Math.floor(-span.end / period) + 1;
        for (let turn = first; span.start + turn * period < end && turn < first + 64; ++turn) {
          spans.push({...span, start: span.start + turn * period, end: span.end + turn * period, frame: index + turn * frames.length});
        }
      }
    });
    return spans;
  }

  static frameName = frame => `frame N${frame > 0 ? "+" : ""}${frame || ""}`;

  static workName({work, pass, queue}) {
    if (work === "submit") return `submit to ${queues[queue].name}`;
    return pass !== undefined ? `${work} ${passes[pass].name}` : work === "gpu" ? "GPU" : work;
  }

  pixel(time) {
    return timeAxis.pixel(time / this.stretch);
  }

  draw(painter, y) {
    const top = y.pixel(this.top);
    painter.setOpacity(1);
    painter.fill(0, top, painter.width, this.bottom - this.top, "panel");
    painter.fill(0, top, painter.width, 1, "muted");
    painter.text("Steady state", 10, top + 9, timeAxis.margin - 10, {bold: true});
    painter.hit(note("Steady state", ["Frames that run back to back. The queues above show one frame alone."]),
                0, top, painter.width, ThreadLanes.heading);
    for (const band of this.bands) this.drawName(painter, band, y.pixel(band.top));
    painter.clipped(timeAxis.margin, y.margin, () => {
      this.drawRuler(painter, top);
      for (const {members, height, top: bandTop} of this.bands) {
        const each = height / members.length;
        members.forEach((thread, at) => this.drawThread(painter, thread, y.pixel(bandTop) + at * each, each > 3 ? each - 1 : each));
      }
    });
  }

  drawRuler(painter, top) {
    const {interval, frames, repeats} = this.cpu;
    const pattern = repeats ? frames.length > 1 && `in a pattern of ${frames.length}` : "frames vary";
    const remarks = [`a frame every ${timeText(interval)}`, pattern, this.stretch > 1 && "on its own scale"];
    const width = painter.text(remarks.filter(Boolean).join(", "), painter.width - 8, top + 9, Infinity, {size: 10, align: "right", bold: true});
    const ruler = Object.assign(new Axis({}), timeAxis, {scale: timeAxis.scale / this.stretch, offset: timeAxis.offset * this.stretch});
    for (const time of ruler.ticks(90)) {
      const [left, room] = [Math.round(this.pixel(time)), painter.width - width - 20 - this.pixel(time)];
      const inset = room > 0 ? 3 : ThreadLanes.heading;
      painter.fill(left, top + inset, 1, this.bottom - this.top - inset, "rule");
      painter.text(timeText(time), left + 4, top + 9, room, {color: "muted", size: 10});
    }
  }

  drawName(painter, {name, members, height}, top) {
    const load = busy => `${Math.round(100 * busy / (this.cpu.interval || 1))}%`;
    const mean = members.reduce((sum, thread) => sum + thread.busy, 0) / members.length;
    painter.text(name, 10, top + height / 2, timeAxis.margin - 42, {size: 10});
    painter.text(load(mean), timeAxis.margin - 5, top + height / 2, 32, {size: 10, color: "muted", align: "right"});
    painter.hit(note(name, members.map(thread => `${thread.name}: ${load(thread.busy)} busy`)), 0, top, timeAxis.margin, height);
  }

  drawThread(painter, thread, top, height) {
    let covered = -Infinity;
    for (const span of thread.spans) {
      const [left, right, pass] = [this.pixel(span.start), this.pixel(span.end), passes[span.pass]];
      const isRelated = state.related.has(pass);
      if (right < timeAxis.margin || left > painter.width || (right < covered + 1 && !isRelated)) continue;
      covered = right;
      const [work, frame] = [ThreadLanes.workName(span), ThreadLanes.frameName(span.frame)];
      span.note ??= {...note(work, [`${thread.name}, ${frame}`, timeText(span.end - span.start)]), selects: pass};
      const box = painter.block(span.note, left, top, right - left - (right - left > 3), height, thread.queue ? fillColor(thread.queue) : "host",
                                {opacity: state.opacity(pass), isRelated});
      const texts = [`${work}, ${frame}`, pass ? pass.name : frame];
      if (height > 10) texts.some(text => painter.text(text, box.x + 3, top + height / 2 + 0.5, box.width - 5, {size: 9}));
    }
  }
}
