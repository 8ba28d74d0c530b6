"use strict";
// The panel of advice. It stays in sight while its passes and resources are selected.

function adviceCard({id, label, changes, message, steps, risks, options, ...about}) {
  const figures = changes.map(({text, gain}) => element("span", gain ? "ok" : "warning", text));
  const card = element("li", "", element("b", "", `${id}. ${label}`), element("p", "figures", figures), element("p", "", linked(message)),
                       steps.map(step => element("p", "step", linked(step))),
                       risks.map(risk => element("p", "muted", "Risk: ", linked(risk))),
                       options && element("p", "muted", `Needs ${options}`));
  // The text cannot link a name that a pass and a resource share, nor one that it leaves out of a long list.
  const inText = new Set([...card.querySelectorAll("a")].map(anchor => anchor.getAttribute("href")));
  const others = [...about.passes.map(at => passes[at]), ...about.resources.map(at => resources[at])].filter(item => !inText.has(fragmentOf(item)));
  if (others.length && !steps.length) card.append(element("p", "muted", "Also: ", others.map((item, at) => [at && ", ", link(item)])));
  return card;
}

function showAdvice() {
  const {items, remark, command, estimated} = report.advice;
  const panel = document.getElementById("advice");
  const count = items.filter(item => item.id !== "best").length;
  const note = count && element("span", "muted", ` ${pluralize(count, "change")}${estimated}`);
  panel.append(element("summary", "", element("b", "", "Advice"), note), element("ul", "", items.map(adviceCard)),
               element("p", "muted", remark), command && element("pre", "", command));
}
