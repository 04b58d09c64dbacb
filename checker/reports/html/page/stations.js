// A card for each station: its band, its sums and its strongest sources.
const CARDS = 6, STRONGEST = 4;
const NONE_NEAR = "No assessed assignment is within 10 dB of a limit.";

const againstLimit = (marginDb) => `${fixed(Math.abs(marginDb))} dB ${marginDb < 0 ? "above" : "below"}`;

function receiverPanel(receiver) {
  const limited = receiver.sharing === "aggregate" ? "the aggregate interference" : "the interference from each single entry";
  const partial = receiver.listed > receiver.bars.length && ` Only the ${receiver.bars.length} strongest of ${thousands(receiver.listed)} interferers are drawn.`;
  const most = (column) => Math.max(...receiver.sums.map((sum) => sum[column]));
  const unit = (sum) => receiver.criteria.find((entry) => entry.criterion === sum.criterion).unit;
  return [
    html("p", { class: "aside" }, `${receiver.criteria[0].source} limits ${limited} in ${range(receiver.range_low_mhz, receiver.range_high_mhz)}.`, partial),
    (receiver.bars.length > 0 || receiver.sums.some((sum) => sum.margin_db != null)) && bandChart(receiver),
    !receiver.bars.length && html("p", { class: "aside" }, NONE_NEAR),
    smallTable(["Aggregate interference", "Verdict", "Level", "Margin, dB"], [2, 3], receiver.sums.map((sum) => [
      criterionWords(sum), sum.verdict === "pass" && !sum.sources ? "no source" : badge(sum.verdict),
      sum.level_db == null ? "none" : `${fixed(sum.level_db)} ${unit(sum)}`, signed(sum.margin_db),
    ])),
    receiver.sums.length > 0 && html("p", { class: "aside" }, `The aggregate has ${counted(most("sources"), "source")}.`,
      DATA.coordinating && " It includes the existing assignments, which have no bars.",
      most("unassessed") > 0 && ` ${counted(most("unassessed"), "assignment")} could not be fully assessed, so the real level may be higher.`),
    smallTable(["Strongest interferers", "Verdict", "Against the limit"], [2], receiver.bars.slice(0, STRONGEST).map((bar) => [
      html("span", { class: "id" }, nameCell(bar)), badge(bar.verdict), againstLimit(bar.margin_db)])),
  ];
}

function card(station) {
  const onclick = (event) => { event.preventDefault(); showFindings({ stationId: station.station_id }); };
  return html("div", { class: "card" },
    html("h3", {}, station.state !== "no source" && badge(station.verdict), station.station_id, html("span", {}, station.station_type ?? "the geostationary arc")),
    station.state === "no source" ? html("p", { class: "aside" }, "No transmitter is on this station's frequencies.") : station.receivers.map(receiverPanel),
    DATA.pairs.some((pair) => pair.station_id === station.station_id) &&
      html("p", { class: "aside screen" }, html("a", { href: "#findings", onclick }, "Show this station's findings")));
}

function drawCards() {
  const picked = byId("pick-station").value;
  const shown = picked ? [DATA.stations[picked]] : DATA.stations.filter((station) => station.state !== "no source").slice(0, CARDS);
  byId("cards").replaceChildren(...shown.map(card));
  byId("cards-showing").textContent = shown.length < DATA.stations.length ? `Showing ${shown.length} of ${counted(DATA.stations.length, "station")}.` : "";
}

function showStation(index) {
  byId("pick-station").value = index;
  drawCards();
  byId("allowance").hidden = false;
  byId("allowance").scrollIntoView();
  byId("pick-station").focus({ preventScroll: true });
}

if (DATA.stations.length) {
  byId("pick-station").append(...DATA.stations.map((station, value) => html("option", { value }, `${station.station_id} (${station.state})`)));
  byId("pick-station").addEventListener("input", drawCards);
  for (const link of document.querySelectorAll("[data-station]")) link.addEventListener("click", () => showStation(link.dataset.station));
  drawCards();
}
