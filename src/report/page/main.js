"use strict";

const byId = id => document.getElementById(id);

function showHeader() {
  document.title = `${report.name} \u2013 fgsim report`;
  byId("name").textContent = report.name;
  byId("source").textContent = [report.file, report.plan ? `plan ${report.plan}` : report.options, `device ${report.device}`].join(" \u00b7 ");
  for (const id of ["name", "source"]) byId(id).title = byId(id).textContent;
  byId("verdict").textContent = [report.ok ? "ok" : "failed", report.tally].filter(Boolean).join(", ");
  byId("verdict").className = report.ok ? (findings.length ? "warning" : "ok") : "error";
  byId("verdict").addEventListener("click", () => state.select(null));
  for (const {label, value, note, estimates, budget, over, compiled, engineOrder} of report.metrics) {
    byId("metrics").append(element("div", over ? "over" : "", element("dt", "", label), element("dd", "value", value), element("dd", "", note),
                                   estimates && element("dd", "", estimates),
                                   budget && element("dd", "budget", `${over ? "over" : "within"} its budget of ${budget}`),
                                   compiled && element("dd", "", `fgsim's plan: ${compiled}`),
                                   engineOrder && element("dd", "", `engine's order: ${engineOrder}`)));
  }
  for (const entry of document.querySelectorAll("[data-color]")) entry.style.setProperty("--swatch", `var(--${entry.dataset.color})`);
}

function setUpTheme() {
  const root = document.documentElement;
  const apply = isDark => {
    root.dataset.theme = isDark ? "dark" : "light";
    for (const view of Object.values(views)) view.redraw();
  };
  const system = matchMedia("(prefers-color-scheme: dark)");
  system.addEventListener("change", () => apply(system.matches));
  byId("theme").addEventListener("click", () => apply(root.dataset.theme !== "dark"));
  apply(system.matches);
}

function setUpSearch() {
  const search = byId("search");
  search.addEventListener("input", () => state.search(search.value));
  search.addEventListener("keydown", event => {
    const found = shownMatches();
    if (event.key !== "Enter" || !found.length) return;
    const at = found.indexOf(state.selected);
    state.select(found.at(event.shiftKey ? Math.max(at, 0) - 1 : (at + 1) % found.length));
  });
  document.addEventListener("keydown", event => {
    if (event.key === "/" && event.target !== search) {
      event.preventDefault();
      search.focus();
      search.select();
    } else if (event.key === "Escape" && search.value) {
      state.search(search.value = "");
    } else if (event.key === "Escape") {
      state.select(null);
    }
  });
  state.on("search", showResults);
  state.on("filter", showResults);
}

function setUpScopes() {
  const menu = byId("scope");
  for (const scope of scopes) menu.add(new Option(scope.name, scope.id));
  menu.hidden = !scopes.length;
  menu.addEventListener("change", () => {
    state.filter(scopes[menu.value]);
    state.select(scopes[menu.value]);
  });
}

/** Keeps the selection in the URL's fragment, so that a link to it can be shared. */
function syncSelectionWithUrl() {
  const follow = () => state.select(itemAt(location.hash));
  addEventListener("hashchange", follow);
  follow();
  state.on("select", () => {
    try {
      history.replaceState(null, "", state.selected ? fragmentOf(state.selected) : "#");
    } catch {
      // A sandboxed iframe may not change its URL, and some browsers limit how often any page may.
    }
  });
}

showHeader();
showAdvice();
for (const Kind of [TimelineView, HeapView, GridView, GraphView]) new Kind();
setUpTheme();
setUpSearch();
setUpScopes();
state.on("select", showDetails);
syncSelectionWithUrl();
