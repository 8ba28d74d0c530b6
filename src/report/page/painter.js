"use strict";

/** Paints a view's canvas once, in the style sheet's colors, and records each item's rectangle for hit testing. */
class Painter {
  constructor(canvas) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    canvas.width = Math.round(this.width * devicePixelRatio);
    canvas.height = Math.round(this.height * devicePixelRatio);
    this.context = canvas.getContext("2d");
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.textBaseline = "middle";
    this.style = getComputedStyle(canvas);
    this.family = this.style.fontFamily;
    this.colors = new Map();
    this.hits = [];
    this.labels = [];
    this.left = this.top = 0;
  }

  color(name) {
    if (!this.colors.has(name)) this.colors.set(name, this.style.getPropertyValue(`--${name}`));
    return this.colors.get(name);
  }

  setOpacity(opacity) {
    this.context.globalAlpha = opacity;
  }

  /** Runs `draw` with everything left of `left` or above `top` clipped. */
  clipped(left, top, draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, this.width, this.height);
    this.context.clip();
    Object.assign(this, {left, top});
    draw();
    this.context.restore();
    this.left = this.top = 0;
    this.font = null;
  }

  fill(x, y, width, height, color) {
    this.context.fillStyle = this.color(color);
    this.context.fillRect(x, y, width, height);
  }

  stroke(color, trace, {width = 1, dash = []} = {}) {
    Object.assign(this.context, {strokeStyle: this.color(color), lineWidth: width});
    this.context.setLineDash(dash);
    this.context.beginPath();
    trace(this.context);
    this.context.stroke();
  }

  /** Draws an arrowhead with its tip at x, y. `direction` is 1 for down and -1 for up. */
  arrowhead(x, y, direction, color, size = 6) {
    this.context.fillStyle = this.color(color);
    this.context.beginPath();
    this.context.moveTo(x, y);
    this.context.lineTo(x - size * 0.6, y - size * direction);
    this.context.lineTo(x + size * 0.6, y - size * direction);
    this.context.fill();
  }

  /** Sets the font, and returns the width of a text in it. */
  measure(text, {size = 11, bold = false}) {
    const font = `${bold ? "600 " : ""}${size}px ${this.family}`;
    if (font !== this.font) this.context.font = this.font = font;
    return this.context.measureText(text).width;
  }

  /** Draws a text whole and returns its width. If it is wider than `maxWidth`, this draws nothing and returns 0. */
  text(text, x, y, maxWidth, {color = "text", align = "left", halo = false, ...font} = {}) {
    const width = maxWidth < 5 ? Infinity : this.measure(text, font);
    if (width > maxWidth) return 0;
    Object.assign(this.context, {fillStyle: this.color(color), textAlign: align});
    if (halo) {
      Object.assign(this.context, {strokeStyle: this.color("panel"), lineWidth: 3, lineJoin: "round"}).setLineDash([]);
      this.context.strokeText(text, x, y);
    }
    this.context.fillText(text, x, y);
    this.labels.push(text);
    return width;
  }

  /** Draws a name on one line or two, at the `largest` size or a little smaller, and returns whether it fitted. */
  label(name, x, y, maxWidth, largest, align) {
    if (maxWidth < 12) return false;
    for (const size of [largest, Math.min(largest, 9), 8]) {
      const lines = [[name], ...splitsOf(name)].find(split => split.every(line => this.measure(line, {size}) <= maxWidth));
      lines?.forEach((line, at) => this.text(line, x, y + (at + 0.5 - lines.length / 2) * (size + 1), maxWidth, {size, align}));
      if (lines) return true;
    }
    return false;
  }

  /** Returns the visible part of a rectangle, so that its label stays in view at any zoom. */
  visible(x, y, width, height) {
    const left = Math.max(x, this.left);
    const top = Math.max(y, this.top);
    return {x: left, y: top, width: Math.min(x + width, this.width) - left, height: Math.min(y + height, this.height) - top};
  }

  hit(item, x, y, width, height, extra = {}) {
    this.hits.push({item, ...this.visible(x, y, width, height), ...extra});
  }

  /**
   * Draws an item's rectangle, outlined if it has a diagnostic or is selected. The item's opacity stays set afterward.
   */
  block(item, x, y, width, height, color, {opacity = state.opacity(item), isRelated = state.related.has(item)} = {}) {
    const box = this.visible(x, y, Math.max(width, 1), Math.max(height, 1));
    const outline = (name, inset, thickness = 2) => this.stroke(name, path => path.rect(
      box.x + inset, box.y + inset, box.width - 2 * inset, box.height - 2 * inset), {width: thickness});
    this.setOpacity(opacity);
    this.fill(box.x, box.y, box.width, box.height, color);
    if (item.mark) outline(item.mark, 1);
    if (item === state.selected || item === state.selected?.batch) outline("accent", item.mark ? -1.5 : 0, 3);
    else if (isRelated && item.kind !== "batch" && !item.mark && state.selected.kind !== "scope") outline("accent", 0.5, 1.2);
    this.hits.push({item, ...box});
    return box;
  }

  timeGrid(top) {
    for (const time of timeAxis.ticks(90)) this.fill(Math.round(timeAxis.pixel(time)), top, 1, this.height, "rule");
  }

  /** Shades the time span of the selected pass, or the lifetime of the selected resource. */
  timeBand() {
    const span = state.selected && spanOf(state.selected);
    if (span) this.fill(timeAxis.pixel(span[0]), 0, Math.max(1, (span[1] - span[0]) * timeAxis.scale), this.height, "band");
  }
}

/** Returns the ways to break a name between two words: after a slash first, and then nearest its middle. */
function splitsOf(name) {
  const badness = at => name[at - 1] === "/" ? 0 : 1 + Math.abs(at - name.length / 2);
  return [...name.matchAll(/(?<=[a-z\d])[A-Z]|(?<=[A-Z])[A-Z](?=[a-z])|(?<=[_ ./])\S/gu)].map(match => match.index)
    .sort((a, b) => badness(a) - badness(b)).slice(0, 4).map(at => [name.slice(0, at).trimEnd(), name.slice(at)]);
}

/** A queue has the overview's colors and kind of line. A pass that does not run has no queue. */
const fillColor = queue => queue?.type ?? "panel";
const lineColor = queue => queue ? `${queue.type}-line` : "muted";
const dashOf = queue => !queue || queue.type === "graphics" ? [] : queue.type === "compute" ? [5, 3] : [2, 2];

function spanOf(item) {
  if (item.first) return [item.first.start, item.last.end];
  return item.start === undefined ? null : [item.start, item.end];
}

/** Returns an item's name, with a warning sign if it has a diagnostic, so that color is not the only cue. */
const labelOf = item => item.mark ? `\u26a0 ${item.name}` : item.name;
/** Returns an item's label, and then the shorter one that names it within its scope. */
const labelsOf = item => [...new Set([item.name, item.title ?? item.name])].map(name => labelOf({name, mark: item.mark}));
const labelStyle = item => ({color: item.mark ?? (state.related.has(item) ? "accent" : "text"), bold: item === state.selected});
