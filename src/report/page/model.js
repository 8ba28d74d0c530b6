"use strict";
// Parses the embedded report and replaces its indices with object references. Anything that can be selected is an
// "item": it has a `kind`, a `name` and an `id` within its kind.

const report = JSON.parse(document.getElementById("data").textContent);
const {passes, resources, queues, findings, scopes} = report;
const commands = queues.flatMap(queue => queue.commands);
/** A batch is a run of consecutive single barriers and discards on one queue, or one call of another kind. */
const batches = [];
/** The groups of passes that the dependency view can collapse. groups.js adds them. */
const groups = [];
const peak = {kind: "peak", name: "Live at the peak", answers: report.peak};
const itemsByKind = new Map([["pass", passes], ["resource", resources], ["command", commands], ["batch", batches],
                             ["finding", findings], ["scope", scopes], ["peak", [peak]], ["group", groups]]);

const clamp = (value, min, max) => Math.max(min, Math.min(max, value));
const rounded = value => String(Number(value.toPrecision(3)));
const pluralize = (count, noun, plural = `${noun}s`) => `${count} ${count === 1 ? noun : plural}`;
const timeText = time => time >= 1000 ? `${Number((time / 1000).toFixed(3))} ms` : `${Number(time.toFixed(3))} us`;
const roughTimeText = time => time >= 1000 ? `${rounded(time / 1000)} ms` : `${rounded(time)} us`;
/** A note is text for a tooltip, about something that cannot be selected. */
const note = (name, lines = []) => ({kind: "note", name, lines});
const isWithin = (pass, scope) => pass.scope === scope.name || pass.scope.startsWith(`${scope.name}/`);

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return groups;
}

function bytesText(bytes) {
  const power = clamp(Math.floor(Math.log2(bytes) / 10), 0, 4);
  return `${rounded(bytes / 1024 ** power)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

/** Describes the subresources that a use or a barrier names, such as " (mip 1-3)". */
function subresourceText(range) {
  const indices = key => range[key] === undefined ? "" : `${key} ${[range[key]].flat().join("-")}`;
  const bytes = range.offset !== undefined && `${range.bytes ? `${pluralize(range.bytes, "byte")} ` : ""}from offset ${range.offset}`;
  const parts = [range.previous && "last frame's", indices("mip"), indices("layer"), range.aspect, bytes].filter(Boolean);
  return parts.length ? ` (${parts.join(", ")})` : "";
}

function commandName(command) {
  const {kind, resource, value} = command;
  if (kind === "run") return command.pass.name;
  if (kind === "signal") return `Signal ${command.queue.name} ${value}`;
  if (kind === "discard") return `Discard ${resource.name}${subresourceText(command)}`;
  const qualifiers = [command.split, command.release && "release", command.acquire && "acquire"].filter(Boolean);
  return [`${resource.name}${subresourceText(command)}: ${command.from} \u2192 ${command.to}`, ...qualifiers].join(", ");
}

function linkUses() {
  for (const resource of resources) {
    Object.assign(resource, {kind: "resource", uses: [], commands: [], first: passes[resource.first], last: passes[resource.last]});
  }
  for (const pass of passes) {
    Object.assign(pass, {kind: "pass", queue: queues[pass.queue], commands: []});
    for (const use of pass.uses) {
      Object.assign(use, {pass, resource: resources[use.resource]});
      use.resource.uses.push(use);
    }
  }
}

/** Gives each command the pass that it comes `after`, and the one that it comes `before`. */
function linkCommands(queue) {
  Object.assign(queue, {passes: [], batches: [], waits: []});
  let pending = [];
  let batch = null;
  for (const command of queue.commands) {
    Object.assign(command, {queue, pass: passes[command.pass], resource: resources[command.resource],
                            after: queue.passes.at(-1)});
    command.name ??= commandName(command);
    command.resource?.commands.push(command);
    if (["barrier", "discard", "command"].includes(command.kind)) {
      if (!batch || batch.call !== command.call) {
        queue.batches.push(batch = {kind: "batch", queue, call: command.call, start: command.start, commands: []});
      }
      batch.commands.push(command);
      Object.assign(batch, {end: command.end, name: pluralize(batch.commands.length, "command")});
      command.batch = batch;
    } else {
      batch = null;
    }
    if (command.kind === "wait") queue.waits.push(command);
    if (command.pass) {
      for (const each of pending) each.before = command.pass;
      command.pass.commands = pending;
      pending = [];
      if (!command.pass.absent && command.pass.queue === queue) queue.passes.push(command.pass);
    } else {
      pending.push(command);
    }
  }
  for (const each of queue.batches) batches.push(each);
}

function linkFences() {
  for (const queue of queues) {
    for (const wait of queue.waits) wait.signal = wait.awaits && queues[wait.awaits[0]].commands[wait.awaits[1]];
  }
}

function linkFindings() {
  for (const finding of findings) {
    const marked = finding.commands.map(id => commands[id].pass ?? commands[id]);
    finding.kind = "finding";
    finding.items = [...new Set([...finding.passes.map(id => passes[id]), ...finding.resources.map(id => resources[id]), ...marked])];
    for (const item of new Set(finding.items.flatMap(each => each.batch ? [each, each.batch] : each))) {
      (item.findings ??= []).push(finding);
      if (item.mark !== "error") item.mark = finding.severity;
    }
  }
}

linkUses();
queues.forEach(linkCommands);
linkFences();
linkFindings();
for (const scope of scopes) scope.kind = "scope";
for (const [group, items] of itemsByKind) items.forEach((item, id) => Object.assign(item, {group, id}));

const running = passes.filter(pass => !pass.absent).sort((a, b) => a.start - b.start || a.end - b.end || a.level - b.level);
const absent = passes.filter(pass => pass.absent && pass.absent !== "disabled");
const edges = report.edges.map(([from, to, kind, resource]) => ({from: passes[from], to: passes[to], kind, resource: resources[resource]}));

/** Returns the items to highlight when `item` is selected. */
function relatedTo(item) {
  switch (item.kind) {
    case "pass": return [...item.uses.map(use => use.resource), ...item.commands];
    case "resource": return [...item.uses.map(use => use.pass), ...item.commands];
    case "batch": return item.commands.flatMap(command => [command, command.resource, command.before]);
    case "wait": return [item.before, item.signal, item.signal?.after];
    case "signal": return [item.after];
    case "finding": return item.items;
    case "peak": return report.liveAtPeak.map(id => resources[id]);
    case "scope": return passes.filter(pass => isWithin(pass, item)).flatMap(pass => [pass, ...relatedTo(pass)]);
    case "group": return passesOf(item).flatMap(pass => [pass, ...relatedTo(pass)]);
    default: return [item.resource, item.before];
  }
}
