"use strict";
// The overview's tree of groups, and which of them are open. A group is a scope, a run of like passes, or a pair of
// neighbors. The leaves are the passes that run. A "box" is a pass or a collapsed group.

/** Links the tree, whose children come before their parents, and returns its root. */
function linkGroups() {
  const nodes = [];
  for (const entry of report.groups) {
    if (entry.form === "pass") {
      nodes.push(Object.assign(passes[entry.pass], {title: entry.title, cost: entry.cost, costText: entry.costText}));
      continue;
    }
    const group = Object.assign(entry, {kind: "group", group: "group", id: groups.length, name: entry.title});
    group.children = group.children.map(at => Object.assign(nodes[at], {parent: group}));
    group.mark = ["error", "warning"].find(mark => group.children.some(child => child.mark === mark));
    // A scope of one pass is always shown as that pass.
    group.holdsOnePass = group.children.length === 1 && (group.children[0].holdsOnePass ?? true);
    group.collapsed &&= !group.holdsOnePass;
    nodes.push(group);
    groups.push(group);
  }
  return groups.pop() ?? {children: []};
}

const rootGroup = linkGroups();

/** Returns the nodes within `top`, in file order, and descends only into the groups that `enters` accepts. */
function nodesWithin(top, enters) {
  const found = [];
  for (const pending = [top]; pending.length;) {
    const node = pending.pop();
    if (node.children && enters(node)) for (const child of node.children.toReversed()) pending.push(child);
    else found.push(node);
  }
  return found;
}

const passesOf = box => nodesWithin(box, () => true);
const currentBoxes = () => nodesWithin(rootGroup, group => !group.collapsed);

/** Returns the groups around a node, innermost first, without the root. */
function groupsAround(node) {
  const around = [];
  for (let group = node.parent; group && group !== rootGroup; group = group.parent) around.push(group);
  return around;
}

/** Opens a box. Pairs within a pair open with it, and so does a group that is all that it holds. */
function openGroup(top) {
  nodesWithin(top, group => {
    const opens = group === top || group.parent.children.length === 1 || (group.form === "neighbors" && group.parent.form === "neighbors");
    if (opens) Object.assign(group, {collapsed: false, wasBox: group === top});
    return opens;
  });
}

/** Opens the boxes that hide a node, and returns them. */
function uncover(node) {
  return groupsAround(node).reverse().filter(group => {
    const hides = group.collapsed;
    if (hides) openGroup(group);
    return hides;
  });
}

/** Returns the group that closing a node collapses: the innermost one that has a name, or that was itself a box. */
const closerOf = node => groupsAround(node).find(group => group.wasBox ||
  (group.form !== "neighbors" && !group.holdsOnePass && (group.parent === rootGroup || group.parent.children.length > 1)));

const scopeNameOf = group => group.path?.split("/").at(-1);

/** Returns what to call a collapsed group whose title does not fit its box, best first. */
function shortTitlesOf(box) {
  if (!box.collapsed) return [];
  const members = passesOf(box);
  const costliest = members.reduce((best, pass) => pass.cost > best.cost ? pass : best);
  return [`${costliest.title} + ${members.length - 1} more`, pluralize(members.length, "pass", "passes")];
}

/** Returns the cost of some passes as the overview counts it, the time that they take, and their queues by cost. */
function costOf(members) {
  const byQueue = new Map();
  for (const pass of members) byQueue.set(pass.queue, (byQueue.get(pass.queue) ?? 0) + (pass.cost ?? 0));
  const sorted = [...byQueue].sort((a, b) => b[1] - a[1]);
  return {cost: sorted.reduce((sum, [, cost]) => sum + cost, 0), time: members.reduce((sum, pass) => sum + pass.end - pass.start, 0),
          queues: sorted.map(([queue]) => queue)};
}
