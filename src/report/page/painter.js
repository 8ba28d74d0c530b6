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

  stroke(color, trace, {width = 1, dashed = false} = {}) {
    Object.assign(this.context, {strokeStyle: this.color(color), lineWidth: width});
    this.context.setLineDash(dashed ? [4, 3] : []);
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

  /** Cuts the middle out of text that is wider than `maxWidth`, as names tend to differ at their ends. */
  text(text, x, y, maxWidth, {color = "text", size = 11, bold = false, align = "left"} = {}) {
    if (maxWidth < size * 1.5) return;
    const font = `${bold ? "600 " : ""}${size}px ${this.family}`;
    if (font !== this.font) this.context.font = this.font = font;
    let shown = text;
    let width = this.context.measureText(text).width;
    const letters = width > maxWidth ? [...text] : [];
    for (let kept = Math.floor(letters.length * maxWidth / width); width > maxWidth; --kept) {
      if (kept < 3) return;
      const tail = Math.floor(kept * 0.4);
      shown = `${letters.slice(0, kept - tail).join("")}\u2026${letters.slice(-tail).join("")}`;
      width = this.context.measureText(shown).width;
    }
    Object.assign(this.context, {fillStyle: this.color(color), textAlign: align});
    this.context.fillText(shown, x, y);
  }

  /** Draws an item's name on one or two lines. */
  label(item, x, y, maxWidth, size, align) {
    if (maxWidth < size * 2) return;
    const lines = linesOf(labelOf(item), maxWidth / (size * 0.66));
    lines.forEach((line, at) => this.text(line, x, y + (at + 0.5 - lines.length / 2) * (size + 1), maxWidth, {size, align}));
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
  block(item, x, y, width, height, color) {
    const box = this.visible(x, y, Math.max(width, 1), Math.max(height, 1));
    const outline = (name, inset, thickness = 2) => this.stroke(name, path => path.rect(
      box.x + inset, box.y + inset, box.width - 2 * inset, box.height - 2 * inset), {width: thickness});
    this.setOpacity(state.opacity(item));
    this.fill(box.x, box.y, box.width, box.height, color);
    if (item.mark) outline(item.mark, 1);
    if (item === state.selected || item === state.selected?.batch) outline("text", item.mark ? -1 : 0);
    else if (state.related.has(item) && item.kind !== "batch" && !item.mark && state.selected.kind !== "scope") outline("accent", 0.5, 1.2);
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

/** A name that is too long breaks after its last slash, or else between the words nearest its middle. */
function linesOf(name, letters) {
  if (name.length <= letters) return [name];
  const words = [...name.matchAll(/(?<=[a-z_ .])[A-Z]|(?<=[_ ])\S/g)].map(match => match.index);
  const at = name.lastIndexOf("/") + 1 || words.sort((a, b) => Math.abs(a - name.length / 2) - Math.abs(b - name.length / 2))[0];
  return at ? [name.slice(0, at), name.slice(at)] : [name];
}

function spanOf(item) {
  if (item.first) return [item.first.start, item.last.end];
  return item.start === undefined ? null : [item.start, item.end];
}

/** Returns an item's name, with a warning sign if it has a diagnostic, so that color is not the only cue. */
const labelOf = item => item.mark ? `\u26a0 ${item.name}` : item.name;
const labelStyle = item => ({color: item.mark ?? (state.related.has(item) ? "accent" : "text"), bold: item === state.selected});
