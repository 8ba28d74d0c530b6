"use strict";
// The side panel and the tooltip. Text from the user's files is only ever inserted as text nodes, never as HTML.

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

function link(item, text = item.name) {
  const anchor = element("a", "", element("bdi", "", text));
  anchor.href = fragmentOf(item);
  anchor.addEventListener("click", event => {
    event.preventDefault();
    const isInDetails = anchor.closest("#details");
    state.select(item);
    isInDetails?.focus();
  });
  return anchor;
}

/** Maps a name to its pass or resource, or to null if a pass and a resource share the name. */
const itemsByName = new Map();
for (const item of [...passes, ...resources]) itemsByName.set(item.name, itemsByName.has(item.name) ? null : item);

/** Splits a sentence into text and links. Each quoted name that is unambiguous becomes a link. */
function linked(text) {
  return text.split(/(?<!\w)'(.+?)'(?![^\s,.:;)?])/).map((part, at) => {
    if (at % 2 === 0) return part;
    // The findings of a capture name instances, such as 'Blur@7'.
    const item = itemsByName.get(report.capture ? part.replace(/@\d+$/, "") : part);
    return item ? link(item, part) : `'${part}'`;
  });
}

/** Renders the first `shown` items, and a button that shows more. */
function list(items, render, shown = 50) {
  const node = element("ul", "", items.slice(0, shown).map(item => element("li", "", render(item))));
  if (items.length > shown) {
    const more = element("button", "", `Show more of the ${items.length}`);
    more.addEventListener("click", () => {
      const longer = list(items, render, shown * 4);
      node.replaceWith(longer);
      longer.children[shown].querySelector("a")?.focus();
    });
    node.append(element("li", "", more));
  }
  return node;
}

const listed = (title, items, render = item => link(item), shown) => items.length ? [element("h3", "", title), list(items, render, shown)] : [];

function answerParts([question, ...lines]) {
  return [element("h3", "", question), element("ul", "", lines.map(line => element("li", "", linked(line))))];
}

function findingCard(finding) {
  return element("div", `finding ${finding.severity}`, link(finding, `${finding.severity}: ${finding.name}`),
                 element("p", "", linked(finding.message)), element("p", "muted", finding.place));
}

function useLine(use, subject) {
  const access = accessOf([use]);
  const chip = element("span", "chip", {read: "R", write: "W", modify: "RW"}[access]);
  return [chip, subject, element("span", "muted", `${subresourceText(use)} as ${use.state}`)];
}

const commandLines = command => [link(command, labelOf(command)), element("p", "muted", linked(command.reason))];

/** Returns the properties to show for an item, as [term, value] pairs. */
function propertiesOf(item) {
  if (item.kind === "group") {
    const members = passesOf(item);
    const {cost, time, queues: used} = costOf(members);
    return [["Passes", String(members.length)], ["Queue", used.map(queue => queue.name).join(", ")],
            ["Cost", timeText(cost)], ["Time", `${timeText(time)} in all, as scheduled`]];
  }
  const span = spanOf(item);
  const ownership = ["imported", "exported", "history", "memoryless"].filter(key => item[key]).join(", ") || "transient";
  return [
    ["Type", item.type && [item.type, item.absent, item.limiting && "on the limiting chain"].filter(Boolean).join(", ")],
    ["Shape", item.shape && `${item.shape}, ${bytesText(item.bytes)}, ${ownership}`],
    ["Scope", item.scope],
    ["Queue", item.queue?.name],
    ["Cost", item.costText && timeText(item.cost)],
    [item.first ? "Lifetime" : "Time", span && `${timeText(span[0])} to ${timeText(span[1])} (${item.estimated ? "estimated " : ""}${timeText(span[1] - span[0])})`],
    ["Memory", item.heap !== undefined && `heap ${item.heap}, offset ${bytesText(item.offset)}`],
    ["Source", item.kind !== "finding" && item.place],
  ].filter(([, value]) => value);
}

const propertyList = item => element("dl", "facts", propertiesOf(item).map(([term, value]) => [element("dt", "", term), element("dd", "", value)]));

function findingParts(finding) {
  const located = ({message, place, excerpt}) => [element("p", "", linked(message)), element("p", "muted", place), excerpt && element("pre", "", excerpt)];
  return [located(finding), listed("Notes", finding.notes, located),
          listed("How to fix it", [finding.help].filter(Boolean), linked), listed("Marked", finding.items)];
}

function commandParts(command) {
  const involved = [["Resource", command.resource], ["Signaled after", command.signal?.after], ["Before", command.before]];
  return [listed("Why is it here?", [command.reason].filter(Boolean), linked),
          listed("Involved", involved.filter(([, item]) => item), ([role, item]) => [element("span", "muted", `${role} `), link(item)]),
          listed("In the same batch", command.batch?.commands.filter(each => each !== command) ?? [])];
}

function partsOf(item) {
  if (item.kind === "finding") return findingParts(item);
  if (item.kind === "batch") return listed("Why is each here?", item.commands, commandLines);
  if (item.kind === "group") return listed("Passes", passesOf(item));
  if (item.group === "command") return commandParts(item);
  const users = item.uses?.map(use => item.kind === "pass" ? use.resource : use.pass) ?? [];
  const answers = item.kind === "resource" ? [...item.answers, ...peak.answers] : item.answers;
  return [answers.map(answerParts), listed("Go to", [...new Set(users), ...item.commands ?? []])];
}

function itemParts(item) {
  return [element("p", "kind", item.severity ?? item.kind), element("h2", "", item.name), propertyList(item),
          item.findings && list(item.findings, findingCard), partsOf(item)];
}

/** Describes a captured program, beside fgsim's plan for its frame. */
function captureParts({facts, expenses, notFollowed, assumptions}) {
  const row = ([label, program, plan, counted], at) => {
    const cells = [label, program, plan].map(text => element(at ? "td" : "th", "", text));
    return Object.assign(element("tr", "", cells), {title: counted});
  };
  return [element("dl", "facts", facts.map(([term, value]) => [element("dt", "", term), element("dd", "", value)])),
          element("table", "expenses", expenses.map(row)),
          element("p", "muted", "Findings are about the program's own barriers. The views show fgsim's plan for the same passes."),
          listed("Not followed, and so not checked", notFollowed, line => line), listed("Assumed", assumptions, linked, 3)];
}

function summaryParts() {
  const errorsFirst = [...findings].sort((a, b) => a.severity.localeCompare(b.severity));
  const longestFirst = running.filter(pass => pass.limiting).sort((a, b) => (b.end - b.start) - (a.end - a.start));
  const timed = pass => [link(pass), element("span", "muted", ` ${pass.estimated ? "estimated " : ""}${timeText(pass.end - pass.start)}`)];
  return [element("p", "kind", "Summary"), element("h2", "", report.tally || "No errors or warnings"), report.capture && captureParts(report.capture),
          list(errorsFirst, findingCard),
          element("p", "muted", "Select a pass, resource, barrier or wait to see its reasons. Times come from a model of the device."),
          listed("Longest on the limiting chain, which sets the frame time", longestFirst.slice(0, 10), timed),
          listed("Memory", [peak], item => link(item, "What is live at the peak?")),
          listed("Passes that do not run", absent), document.getElementById("keys").content.cloneNode(true)];
}

function showDetails() {
  const details = document.getElementById("details");
  details.replaceChildren(element("div", "", state.selected ? itemParts(state.selected) : summaryParts()));
  details.scrollTop = 0;
  document.getElementById("spoken").textContent = state.selected ? `${state.selected.kind} ${state.selected.name}` : "";
}

const shownMatches = () => [...state.matches ?? []].filter(item => state.shows(item));

function showResults() {
  const results = document.getElementById("results");
  const found = shownMatches();
  results.hidden = !state.matches;
  results.replaceChildren(element("p", "kind", pluralize(found.length, "match", "matches") + (state.inScope ? " in this scope" : "")),
                          list(found, item => [link(item), element("span", "muted", item.absent ?? item.kind)]));
}

function tipLines(item) {
  if (item.kind === "group") return [item.collapsed ? "Click to open (O)" : "Click to close (C)"];
  return item.kind === "batch" ? item.commands.map(each => each.name) : item.lines ?? [item.reason];
}

function showTip(hit, pointer) {
  const tip = document.getElementById("tip");
  tip.hidden = !hit;
  if (!hit) return;
  const {item, uses} = hit;
  const lines = uses?.map(use => useLine(use, use.pass.name)) ?? tipLines(item);
  tip.replaceChildren(element("div", "", element("b", "", item.name), !uses && propertyList(item), lines.slice(0, 10).map(line => element("p", "", line)),
                              item.findings?.slice(0, 3).map(finding => element("p", finding.severity, finding.message))));
  const below = pointer.clientY + 16;
  tip.style.left = "0";
  tip.style.left = `${Math.min(pointer.clientX + 12, innerWidth - tip.offsetWidth - 4)}px`;
  tip.style.top = `${below + tip.offsetHeight < innerHeight ? below : pointer.clientY - tip.offsetHeight - 8}px`;
}
