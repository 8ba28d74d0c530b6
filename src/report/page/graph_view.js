"use strict";

/** Draws the overview's boxes and the arrows among them. A click opens a collapsed box. */
class GraphView extends View {
  /** A search with more matches than this opens nothing, and only highlights the boxes that hold them. */
  static mostMatchesToUncover = 40;
  /** The lanes give up columns until the whole width is in sight at this scale, at which names are legible. */
  static legibleScale = 0.6;

  constructor() {
    super("graph");
    this.x = new Axis({minScale: 0.002, maxScale: 2});
    this.y = new Axis({margin: 18, minScale: 0.002, maxScale: 2});
    this.zoomed = [this.x, this.y];
    this.openedBySearch = [];
    this.arrange();
  }

  arrange() {
    const nodes = [...currentBoxes(), ...absent].map(item => ({item, members: passesOf(item).filter(pass => state.shows(pass))}))
      .filter(node => node.members.length);
    nodes.forEach((node, index) => {
      const {cost, queues: used} = costOf(node.members);
      Object.assign(node, {index, cost, queue: used[0], otherQueues: used.slice(1), closer: closerOf(node.item),
                           isWhole: node.members.length === passesOf(node.item).length,
                           limiting: node.members.some(pass => pass.limiting), estimated: node.members.some(pass => pass.estimated)});
    });
    this.nodes = new Map(nodes.map(node => [node.item, node]));
    this.arrows = arrowsAmong(nodes);
    const essential = this.arrows.filter(arrow => arrow.essential);
    const showedAllLanes = this.x.scale <= this.x.fitScale;
    const room = this.x.length / GraphView.legibleScale;
    // Hundreds of boxes in a few columns would need more room for their arrows than the columns save.
    const fewest = Math.ceil(Math.sqrt(nodes.length) / 2);
    let budget = Math.max(fewest, Math.floor(room / cell.width));
    do this.layout = layOut(nodes, essential, budget);
    while (this.layout.width > room && --budget >= fewest);
    this.routed = null;
    nodes.sort((a, b) => a.row - b.row || a.x - b.x);
    this.rows = [...groupBy(nodes, node => node.row).values()].map(row => row.map(node => node.item));
    this.x.extent = this.layout.width;
    this.y.extent = this.layout.height;
    if (showedAllLanes && this.x.scale > this.x.fitScale) this.setScale(Math.max(this.x.fitScale, 0.5));
    this.pan(0, 0);
  }

  /** Returns the routes of the essential arrows and of those of the selected box. */
  routes() {
    const selected = this.nodes.get(state.selected);
    if (!this.routed || this.routed.selected !== selected) {
      const shown = this.arrows.filter(arrow => arrow.essential || arrow.from === selected || arrow.to === selected);
      this.routed = {selected, routes: routesOf(shown, this.layout)};
    }
    return this.routed.routes;
  }

  onFilter() {
    if (this.y.length) this.onResize();
    else this.arrange();
  }

  onSelect(item) {
    const named = item?.kind === "scope" ? groups.filter(group => group.path === item.name) : [];
    const hidden = item?.kind === "finding" ? item.items.slice(-1) : item?.kind === "scope" ? named.map(group => group.children[0]) : [item];
    const opened = hidden.filter(Boolean).flatMap(uncover);
    const around = item ? groupsAround(item) : [];
    this.openedBySearch = this.openedBySearch.filter(group => !around.includes(group));
    if (opened.length) this.arrange();
  }

  /** What a search opens is closed again by the next search, unless a pass in it was selected. */
  onSearch() {
    const before = this.openedBySearch;
    for (const group of before) group.collapsed = true;
    const found = shownMatches().filter(item => item.kind === "pass");
    this.openedBySearch = found.length <= GraphView.mostMatchesToUncover ? found.flatMap(uncover) : [];
    if (before.length || this.openedBySearch.length) this.arrange();
    if (found.length) this.scrollTo(found[0]);
  }

  /** Opens or closes a group, and selects it. Its first box stays where it is on the screen if it can. */
  toggle(group) {
    const before = this.nodeOf(group);
    if (group.collapsed) openGroup(group);
    else group.collapsed = true;
    this.openedBySearch = [];
    const [left, top] = [this.x.offset, this.y.offset];
    this.arrange();
    const after = this.nodeOf(group);
    if (before && after) [this.x.offset, this.y.offset] = [left + after.x - before.x, top + after.y - before.y];
    this.pan(0, 0);
    state.select(group);
  }

  /** The arrow under the pointer is highlighted, so that it can be followed among others. */
  onHover(hit) {
    if (hit?.item.arrow === this.hovered) return;
    this.hovered = hit?.item.arrow;
    this.redraw();
  }

  onClick(hit) {
    if (hit?.item.kind === "group") this.toggle(hit.item);
    else super.onClick(hit);
  }

  perform(action) {
    const item = state.selected;
    if (action === "open" && item?.collapsed) this.toggle(item);
    if (action === "close" && item) {
      const group = item.kind === "group" && !item.collapsed ? item : closerOf(item);
      if (group) this.toggle(group);
    }
    super.perform(action);
  }

  neighbor(across, down) {
    const isOpen = state.selected?.kind === "group" && !state.selected.collapsed;
    return isOpen ? this.nodeOf(state.selected)?.item : super.neighbor(across, down);
  }

  setScale(scale) {
    for (const axis of this.zoomed) axis.setScale(scale);
  }

  /** Shows every lane. */
  onResize() {
    this.arrange();
    this.setScale(Math.min(this.x.fitScale, 1));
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

  /** Returns the node that is or hides an item. For an open group, it is the first node within it. */
  nodeOf(item) {
    const inside = item.kind === "group" ? passesOf(item).find(pass => state.shows(pass)) ?? item : item;
    return this.nodes.get([inside, ...groupsAround(inside)].find(each => this.nodes.has(each)));
  }

  boxOf(item) {
    const node = this.nodeOf(item.first ?? item.before ?? item);
    return node && {x: [node.x, node.x + cell.width], y: [node.y, node.y + cell.height]};
  }

  draw(painter) {
    const {lanes, gutters} = this.layout;
    lanes.forEach((lane, index) => {
      const [left, right] = [gutters[lane.first].left, gutters[lane.first + lane.columns - 1].right];
      const box = painter.visible(this.x.pixel(left - 5), 0, (right - left) * this.x.scale, painter.height);
      const name = lane.queue?.name ?? absent[0].absent;
      if (index % 2) painter.fill(box.x, 0, box.width, box.height, "stripe");
      painter.text(name, box.x + box.width / 2, 10, box.width, {color: "muted", bold: true, align: "center"});
      painter.hit(note(name), box.x, 0, box.width, this.y.margin);
    });
    painter.clipped(0, this.y.margin, () => {
      drawArrows(painter, this);
      for (const node of this.nodes.values()) {
        if (this.x.isVisible(node.x, node.x + cell.width) && this.y.isVisible(node.y, node.y + cell.height)) this.drawNode(painter, node);
      }
    });
  }

  drawNode(painter, node) {
    const {item, queue, members} = node;
    const scale = this.x.scale;
    const [x, y, width, height] = [this.x.pixel(node.x), this.y.pixel(node.y), cell.width * scale, cell.height * scale];
    const opacity = members.reduce((most, pass) => Math.max(most, state.opacity(pass)), 0);
    const outline = shift => painter.stroke(lineColor(queue), path => path.rect(x + shift, y + shift, width, height), {dash: dashOf(queue)});
    painter.setOpacity(opacity);
    if (item.collapsed) outline(3 * scale);
    painter.setOpacity(1);
    painter.fill(x, y, width, height, "panel");
    painter.setOpacity(opacity);
    outline(0);
    painter.block(item, x, y, width, height, fillColor(queue), {opacity, isRelated: members.some(pass => state.related.has(pass))});
    node.otherQueues.forEach((other, at) => painter.fill(x + width - 5 * scale * (at + 1), y, 5 * scale, height, lineColor(other)));
    if (node.limiting) painter.fill(x, y + height - 2 * scale, width, 2 * scale, "limiting");
    if (scale < 0.5) return;
    const size = Math.round(11 * scale ** 0.5);
    [...labelsOf(item), ...shortTitlesOf(item).map(name => labelOf({name, mark: item.mark}))]
      .some(name => painter.label(name, x + width / 2, y + height * 0.35, width - 4, size, "center"));
    const footer = y + height * 0.81;
    const cost = !queue ? item.absent : node.isWhole ? item.costText : (node.estimated ? "~" : "") + roughTimeText(node.cost);
    const count = item.collapsed ? `\u229e ${node.closer ? "" : `${members.length}   `}` : "";
    const costWidth = painter.text(count + cost, x + width - 7 * scale, footer, width, {size: size - 1, align: "right"});
    if (node.closer) this.drawCloser(painter, node.closer, x + 3, footer, width - costWidth - 14, size - 1);
  }

  /** Draws the button that closes a group, with the group's name if it has one and there is room. */
  drawCloser(painter, group, x, y, maxWidth, size) {
    const named = group.form !== "neighbors" && painter.text(`\u229f ${scopeNameOf(group) ?? group.name}`, x, y, maxWidth, {size});
    const width = named || painter.text("\u229f", x, y, Infinity, {size});
    painter.hit(group, x - 3, y - size * 0.7, width + 6, size * 1.4);
  }
}
