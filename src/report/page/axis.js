"use strict";

/** The horizontal or vertical axis of a view. It maps the visible part of 0..extent to the pixels after a margin. */
class Axis {
  /**
   * Scales are in pixels per unit. If `fills` is set, the axis cannot zoom out further than where its extent fills the
   * view.
   */
  constructor({margin = 0, extent = 1, scale = 1, minScale = 0, maxScale = Infinity, fills = false}) {
    Object.assign(this, {margin, extent, scale, minScale, maxScale, fills, offset: 0, length: 0});
  }

  get fitScale() { return this.length / this.extent; }
  get end() { return this.offset + this.length / this.scale; }
  pixel(value) { return this.margin + (value - this.offset) * this.scale; }
  value(pixel) { return this.offset + (pixel - this.margin) / this.scale; }
  isVisible(from, to) { return to >= this.offset && from <= this.end; }

  resize(pixels) {
    const length = Math.max(1, pixels - this.margin);
    if (this.fills) this.scale = this.length ? this.scale * length / this.length : 0;
    this.length = length;
    this.setScale(this.scale);
  }

  setScale(scale) {
    this.scale = Math.max(this.fills ? this.fitScale : this.minScale, Math.min(this.maxScale, scale));
    this.pan(0);
  }

  pan(pixels) {
    this.offset = clamp(this.offset + pixels / this.scale, 0, this.extent - this.length / this.scale);
  }

  /** Zooms by `factor`, and keeps the value at `pixel` in the same position. */
  zoom(factor, pixel = this.margin + this.length / 2) {
    const value = this.value(pixel);
    this.setScale(this.scale * factor);
    this.pan(this.pixel(value) - pixel);
  }

  center(from, to) {
    this.pan(this.pixel((from + to) / 2) - this.margin - this.length / 2);
  }

  /** Pans, if necessary, so that the range is visible. */
  reveal(from, to) {
    const fits = to - from < this.end - this.offset;
    if (fits ? from < this.offset || to > this.end : !this.isVisible(from, to)) this.center(from, to);
  }

  /** Zooms and pans so that the range nearly fills the view. */
  frame(from, to) {
    this.setScale(this.length / (1.3 * (to - from)));
    this.center(from, to);
  }

  /** Returns round values in the visible range, at least `pixels` apart. */
  ticks(pixels, base = 10) {
    const minStep = pixels / this.scale;
    const unit = base ** Math.floor(Math.log(minStep) / Math.log(base));
    const step = unit * [1, 2, 5, 10].find(factor => unit * factor >= minStep);
    const first = Math.ceil(this.offset / step);
    return Array.from({length: Math.floor(this.end / step) - first + 1}, (_, index) => (first + index) * step);
  }
}

/** The time after which the steady state repeats. The axis extends to one that is a little longer than the GPU's frame. */
const steadyPeriod = report.cpu ? report.cpu.interval * report.cpu.frames.length : 0;
const shownTime = steadyPeriod < 1.25 * report.duration ? Math.max(steadyPeriod, report.duration) : report.duration;

/** The timeline and the heap view share this axis, so that they pan and zoom together. */
const timeAxis = new Axis({margin: 96, extent: (shownTime || 1) * 1.005, maxScale: 2000, fills: true});
