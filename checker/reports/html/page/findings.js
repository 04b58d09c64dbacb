// The table of findings: sort, filter, search, and open a line.
const PAGE = 25;
const stationCell = ({ station_id: id, rule_id }) =>
  (id == null ? html("small", {}, `rule ${rule_id}`) : html("span", { class: id.length <= 14 && !NARROW ? "word" : null }, id));
const COLUMNS = [  // title, class, value to sort by, content
  ["Assignment", "id", (pair) => pair.assignment_id, (pair) => nameCell(pair, html("button", { "aria-expanded": opened.has(pair) }, clipped(pair.assignment_id ?? "no id", 120)))],
  ["Licensee", "long", (pair) => pair.licensee, (pair) => clipped(pair.licensee ?? "", 120)],
  ["MHz", "n", (pair) => pair.frequency_mhz, (pair) => plain(pair.frequency_mhz)],
  ["Station", "id", (pair) => pair.station_id, stationCell],
  ["Distance, km", "n", (pair) => pair.distance_km, (pair) => fixed(pair.distance_km, pair.distance_km < 1 ? 2 : pair.distance_km < 1e3 ? 1 : 0)],
  ["Criterion", "criterion", (pair) => criterionWords(pair.findings[0]), (pair) => criterionWords(pair.findings[0])],
  ["Verdict", "word", (pair) => VERDICTS.indexOf(pair.findings[0].verdict), (pair) => [badge(pair.findings[0].verdict), tags(pair)]],
  ["Margin, dB", "n", (pair) => pair.findings[0].margin_db, (pair) => html("b", {}, signed(pair.findings[0].margin_db))],
  ["Highest EIRP alone, dBW", "n", highestEirp, (pair) => fixed(highestEirp(pair), 2)],
].filter(([title]) => !NARROW || ["Assignment", "Station", "Verdict", "Margin, dB"].includes(title));
const VERDICT_COLUMN = COLUMNS.findIndex(([title]) => title === "Verdict");
const opened = new Set(DATA.pairs.slice(0, 1));
const view = { column: VERDICT_COLUMN, descending: false, count: PAGE, only: null, member: null, unfolded: new Set() };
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
    pair.text ??= folded([pair.assignment_id, pair.name, pair.licence, pair.licensee, pair.station_id, pair.rule_id, pair.frequency_mhz,
      ...pair.findings.flatMap((finding) => [finding.criterion, criterionWords(finding)]), ...assumptionsOf(pair)].join(" "));
    return (!verdict || pair.findings[0].verdict === verdict) && (!station || pair.station_id === station) &&
      (!onlyNew || pair.change) && (!view.member || pair[view.member[0]] === view.member[1]) && words.every((word) => pair.text.includes(word));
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

// A group's heading, and its lines if it is unfolded. Groups come in the order of their first lines.
function linesOfGroup([value, pairs], index) {
  const distinct = (column) => new Set(pairs.map((pair) => pair[column]).filter((cell) => cell != null)).size;
  const verdict = VERDICTS.find((name) => pairs.some((pair) => pair.findings[0].verdict === name));
  const margins = pairs.map((pair) => pair.findings[0].margin_db).filter((db) => db != null), open = view.unfolded.has(value);
  function onclick() {
    if (!view.unfolded.delete(value)) view.unfolded.add(value);
    drawFindings();
    byId("pairs").querySelectorAll(".group button")[index].focus({ preventScroll: true });
  }
  return [
    html("tr", { class: "group", onclick },
      html("td", { class: "long", colspan: VERDICT_COLUMN }, html("button", { "aria-expanded": open }, clipped(value ?? "Not given", 120)), " ",
        html("small", {}, counted(distinct("row"), "assignment"), distinct("station_id") > 0 && `, ${counted(distinct("station_id"), "station")}`)),
      html("td", {}, badge(verdict)), html("td", { class: "n" }, margins.length > 0 && html("b", {}, signed(Math.min(...margins)))), !NARROW && html("td")),
    ...(open ? pairs.flatMap(linesOf) : []),
  ];
}

function grouped(pairs, key) {
  const groups = new Map();
  for (const pair of pairs) groups.get(pair[key])?.push(pair) ?? groups.set(pair[key], [pair]);
  return [...groups];
}

function drawFindings() {
  const found = matching(), key = byId("group-by").value, table = byId("pairs");
  const entries = key ? grouped(found, key) : found, shown = entries.slice(0, view.count);
  [...table.tHead.rows[0].cells].forEach((cell, index) =>
    cell.setAttribute("aria-sort", index !== view.column ? "none" : view.descending ? "descending" : "ascending"));
  table.tBodies[0].replaceChildren(...shown.flatMap(key ? linesOfGroup : linesOf));
  const filtered = found.length < DATA.pairs.length ? ` The filter hides ${counted(DATA.pairs.length - found.length, "line")}.` : "";
  byId("showing").textContent = `Showing ${thousands(shown.length)} of ${counted(entries.length, key ? "group" : "line")}.${filtered}`;
  byId("more").hidden = shown.length === entries.length;
  byId("show-all").hidden = !filtered;
}

// Shows one pair, one station's pairs, the members of one group ([key, value]), or else all.
function showFindings({ pair, stationId = "", member }) {
  byId("search").value = pair?.assignment_id ?? member?.[1] ?? "";
  byId("by-station").value = pair?.station_id ?? stationId;
  byId("by-verdict").value = byId("group-by").value = "";
  byId("only-new").checked = false;
  if (pair) opened.add(pair);
  Object.assign(view, { count: PAGE, only: pair, member });
  drawFindings();
  byId("findings").scrollIntoView();
  byId("pairs").querySelector("tbody button")?.focus({ preventScroll: true });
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
    byId(id).addEventListener("input", () => { Object.assign(view, { count: PAGE, only: null, member: null }); drawFindings(); });
  }
  for (const option of [...byId("group-by").options]) if (option.value && DATA.pairs.every((pair) => pair[option.value] == null)) option.remove();
  byId("group-by").hidden = byId("group-by").length < 2;
  byId("group-by").addEventListener("input", () => { view.unfolded.clear(); drawFindings(); });
  byId("show-all").addEventListener("click", () => showFindings({}));
  for (const link of document.querySelectorAll("[data-key]"))
    link.addEventListener("click", (event) => { event.preventDefault(); showFindings({ member: [link.dataset.key, link.dataset.value] }); });
  byId("count-by")?.addEventListener("input", ({ target }) => {
    for (const table of document.querySelectorAll("[data-count-by]")) table.hidden = table.dataset.countBy !== target.value;
  });
  byId("more").addEventListener("click", () => { view.count += 4 * PAGE; drawFindings(); });
  // Paper has no button for more.
  let onScreen = PAGE;
  addEventListener("beforeprint", () => { onScreen = view.count; view.count = Math.max(onScreen, 200); drawFindings(); });
  addEventListener("afterprint", () => { view.count = onScreen; drawFindings(); });
  drawFindings();
}
