// The table of findings: sort, filter, search, and open a line.
const PAGE = 25;
const COLUMNS = [  // title, class, value to sort by, content
  ["Assignment", "id", (pair) => pair.assignment_id, (pair) => html("button", { "aria-expanded": opened.has(pair) }, clipped(pair.assignment_id ?? "", 120))],
  ["Licensee", "long", (pair) => pair.licensee, (pair) => clipped(pair.licensee ?? "", 120)],
  ["MHz", "n", (pair) => pair.frequency_mhz, (pair) => plain(pair.frequency_mhz)],
  ["Station", "id", (pair) => pair.station_id, (pair) => pair.station_id ?? html("small", {}, `rule ${pair.rule_id}`)],
  ["Distance, km", "n", (pair) => pair.distance_km, (pair) => fixed(pair.distance_km, pair.distance_km < 1 ? 2 : pair.distance_km < 1e3 ? 1 : 0)],
  ["Criterion", "word", (pair) => pair.findings[0].criterion, (pair) => pair.findings[0].criterion],
  ["Verdict", "word", (pair) => VERDICTS.indexOf(pair.findings[0].verdict), (pair) => [badge(pair.findings[0].verdict), tags(pair)]],
  ["Margin, dB", "n", (pair) => pair.findings[0].margin_db, (pair) => html("b", {}, signed(pair.findings[0].margin_db))],
  ["Highest EIRP, dBW", "n", highestEirp, (pair) => fixed(highestEirp(pair), 2)],
];
const opened = new Set(DATA.pairs.slice(0, 1));
const view = { column: 6, descending: false, count: PAGE, only: null };
const collator = new Intl.Collator("en", { numeric: true });
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

const tags = (pair) => [pair.change, pair.findings[0].waiver && "waived"].filter(Boolean)
  .map((tag) => [" ", html("span", { class: `tag ${tag}` }, tag)]);

function matching() {
  if (view.only) return [view.only];
  const words = folded(byId("search").value).split(/\s+/).filter(Boolean);
  const verdict = byId("by-verdict").value, station = byId("by-station").value, onlyNew = byId("only-new").checked;
  const value = COLUMNS[view.column][2], sign = view.descending ? -1 : 1;
  return DATA.pairs.filter((pair) => {
    pair.text ??= folded([pair.assignment_id, pair.licensee, pair.station_id, pair.rule_id, pair.frequency_mhz,
      ...pair.findings.map((finding) => finding.criterion), ...assumptionsOf(pair)].join(" "));
    return (!verdict || pair.findings[0].verdict === verdict) && (!station || pair.station_id === station) &&
      (!onlyNew || pair.change) && words.every((word) => pair.text.includes(word));
  }).sort((first, second) => {
    const a = value(first), b = value(second);
    if (a == null || b == null) return (a == null) - (b == null);
    return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
  });
}

function linesOf(pair) {
  const line = html("tr", { class: opened.has(pair) ? "pair open" : "pair", onclick: toggle },
    COLUMNS.map(([, style, , content]) => html("td", { class: style }, content(pair))));
  const below = opened.has(pair) ? [html("tr", { class: "detail" }, html("td", { colspan: COLUMNS.length }, detail(pair)))] : [];
  function toggle() {
    if (!opened.delete(pair)) opened.add(pair);
    const lines = linesOf(pair);
    below[0]?.remove();
    line.replaceWith(...lines);
    lines[0].querySelector("button").focus({ preventScroll: true });
  }
  return [line, ...below];
}

function drawFindings() {
  const found = matching(), shown = found.slice(0, view.count), table = byId("pairs");
  [...table.tHead.rows[0].cells].forEach((cell, index) =>
    cell.setAttribute("aria-sort", index !== view.column ? "none" : view.descending ? "descending" : "ascending"));
  table.tBodies[0].replaceChildren(...shown.flatMap(linesOf));
  const filtered = found.length < DATA.pairs.length ? ` that match the filter, out of ${thousands(DATA.pairs.length)}` : "";
  byId("showing").textContent = `Showing ${thousands(shown.length)} of ${thousands(found.length)}${filtered}.`;
  byId("more").hidden = shown.length === found.length;
}

function showFindings({ pair, stationId = "" }) {
  byId("search").value = pair?.assignment_id ?? "";
  byId("by-station").value = pair?.station_id ?? stationId;
  byId("by-verdict").value = "";
  byId("only-new").checked = false;
  if (pair) opened.add(pair);
  Object.assign(view, { count: PAGE, only: pair });
  drawFindings();
  byId("findings").scrollIntoView();
}

if (DATA.pairs.length) {
  const options = (values) => values.map((value) => html("option", { value }, value));
  byId("by-verdict").append(...options(VERDICTS.filter((verdict) => DATA.pairs.some((pair) => pair.findings[0].verdict === verdict))));
  byId("by-station").append(...options([...new Set(DATA.pairs.map((pair) => pair.station_id).filter(Boolean))].sort(collator.compare)));
  byId("pairs").tHead.append(html("tr", {}, COLUMNS.map(([title, style], column) => {
    const onclick = () => {
      Object.assign(view, { column, descending: view.column === column && !view.descending });
      drawFindings();
    };
    return html("th", { class: style === "n" ? "n" : null }, html("button", { onclick }, title));
  })));
  for (const id of ["search", "by-verdict", "by-station", "only-new"]) {
    byId(id).addEventListener("input", () => { Object.assign(view, { count: PAGE, only: null }); drawFindings(); });
  }
  byId("more").addEventListener("click", () => { view.count += 4 * PAGE; drawFindings(); });
  // Paper has no button for more.
  let onScreen = PAGE;
  addEventListener("beforeprint", () => { onScreen = view.count; view.count = Math.max(onScreen, 200); drawFindings(); });
  addEventListener("afterprint", () => { view.count = onScreen; drawFindings(); });
  drawFindings();
}
