// A card for each station: its band, its sums and its strongest sources.
const CARDS = 6, STRONGEST = 4;

function smallTable(titles, numeric, rows) {
  const cells = (tag, row) => html("tr", {}, row.map((cell, index) => html(tag, { class: numeric.includes(index) ? "n" : index ? null : "id" }, cell)));
  return rows.length > 0 && html("table", {}, html("thead", {}, cells("th", titles)), html("tbody", {}, rows.map((row) => cells("td", row))));
}

function share(marginDb) {
  return marginDb < 0 ? `all, and ${fixed(-marginDb)} dB more` : `${plain(+(100 * 10 ** (-marginDb / 10)).toPrecision(2))} %`;
}

function receiverPanel(receiver) {
  const sources = [...new Set(receiver.criteria.map((criterion) => criterion.source))];
  const limited = receiver.sharing === "aggregate" ? "the sum of all sources" : "each source alone";
  const partial = receiver.listed > receiver.bars.length && ` Only the ${receiver.bars.length} strongest of ${thousands(receiver.listed)} are drawn.`;
  return [
    html("p", { class: "aside" }, `${sources[0]} limits ${limited} in ${range(receiver.range_low_mhz, receiver.range_high_mhz)}.`, partial),
    bandChart(receiver),
    !receiver.bars.length && html("p", { class: "aside" }, "No assessed assignment comes within 10 dB of a limit."),
    smallTable(["Sum", "Verdict", `Level, ${receiver.criteria[0].unit}`, "Limit", "Margin, dB", "Sources"], [2, 3, 4, 5], receiver.sums.map((sum) => [
      sum.criterion, badge(sum.verdict), fixed(sum.level_db) || "none", fixed(sum.limit_db), signed(sum.margin_db),
      thousands(sum.sources) + (sum.unassessed ? ` (+${thousands(sum.unassessed)} unassessed)` : "")])),
    smallTable(["Strongest", "Verdict", "Criterion", "Allowance used"], [3], receiver.bars.slice(0, STRONGEST).map((bar) => [
      clipped(bar.assignment_id ?? "", 80), badge(bar.verdict), bar.criterion, share(bar.margin_db)])),
  ];
}

function card(station) {
  const onclick = (event) => { event.preventDefault(); showFindings({ stationId: station.station_id }); };
  return html("div", { class: "card" },
    html("h3", {}, badge(station.verdict), station.station_id, html("span", {}, station.station_type ?? "the geostationary arc")),
    station.receivers.map(receiverPanel),
    DATA.pairs.some((pair) => pair.station_id === station.station_id) &&
      html("p", { class: "aside screen" }, html("a", { href: "#findings", onclick }, "Its findings")));
}

function drawCards() {
  const picked = byId("pick-station").value;
  const shown = picked ? [DATA.stations[picked]] : DATA.stations.slice(0, CARDS);
  byId("cards").replaceChildren(...shown.map(card));
  byId("cards-showing").textContent = `Showing ${shown.length} of ${thousands(DATA.stations.length)} stations.`;
}

function showStation(index) {
  byId("pick-station").value = index;
  drawCards();
  byId("allowance").scrollIntoView();
}

if (DATA.stations.length) {
  byId("pick-station").append(...DATA.stations.map((station, value) => html("option", { value }, `${station.station_id} (${station.verdict})`)));
  byId("pick-station").addEventListener("input", drawCards);
  for (const link of document.querySelectorAll("[data-station]")) link.addEventListener("click", () => showStation(link.dataset.station));
  drawCards();
}
