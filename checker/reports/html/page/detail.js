// One assignment at one station: its link budget and its charts.
const BUDGET = [  // label, column, sign, and whether it is shown when zero
  ["EIRP, dBW", "eirp_dbw", 1, true],
  ["Number of transmitters, dB", "count_db", 1, false],
  ["Bandwidth correction, dB", "in_channel_db", 1, true],
  ["Emission mask, dB", "mask_db", -1, false],
  ["Tx off-axis loss, dB", "tx_pattern_db", 1, true],
  ["Path loss, dB", "path_loss_db", -1, true],
  ["Site shielding, dB", "shielding_db", -1, false],
  ["Rx equivalent gain, dBi", "rx_gain_dbi", 1, true],
  ["Less the Rx noise, dBW", "noise_dbw", -1, false],
];

function budget(listed) {
  // The mask's attenuation is a part of bandwidth_db. Here it has a line of its own.
  const findings = listed.map((finding) =>
    ({ ...finding, in_channel_db: finding.bandwidth_db == null ? null : finding.bandwidth_db + (finding.mask_db ?? 0) }));
  const line = (label, cell, style) =>
    html("tr", { class: style }, html("th", { scope: "row" }, label), findings.map((finding) => html("td", { class: "n" }, cell(finding))));
  return html("table", {},
    html("thead", {}, html("tr", {}, html("th", {}, "Criterion"), findings.map((finding) => html("th", { class: "n" }, criterionWords({ criterion: finding.criterion }))))),
    html("tbody", {},
      line("Percentage of time", (finding) => (finding.percent == null ? "none" : `${plain(finding.percent)} %`)),
      line("Reference bandwidth", (finding) => width(finding.reference_bandwidth_khz)),
      BUDGET.filter(([, column, , always]) => findings.some((finding) => (always ? finding[column] != null : finding[column])))
        .map(([label, column, sign]) => line(label, (finding) => signed(finding[column] == null ? null : sign * finding[column], 2))),
      line("Level", (finding) => (finding.level_db == null ? "none" : `${fixed(finding.level_db, 2)} ${finding.unit}`), "total"),
      line("Limit", (finding) => (finding.limit_db == null ? "" : `${fixed(finding.limit_db, 2)} ${finding.unit}`)),
      line("Margin, dB", (finding) => signed(finding.margin_db, 2), "total"),
      line("Verdict", (finding) => badge(finding.verdict))));
}

// The findings under a rule that needs no station.
function ruleDetail(pair) {
  const amount = (value, unit = "") => (value == null ? "" : `${unit.startsWith("dB") ? fixed(value, 2) : plain(value)} ${unit}`);
  const columns = [
    ["Criterion", "word", (finding) => finding.criterion],
    ["Verdict", "word", (finding) => badge(finding.verdict)],
    ["Value", "n", (finding) => amount(finding.level_db, finding.unit)],
    ["Limit", "n", (finding) => amount(finding.limit_db, finding.unit)],
    ["Bandwidth", "n", (finding) => finding.reference_bandwidth_khz && width(finding.reference_bandwidth_khz)],
    ["Margin, dB", "n", (finding) => signed(finding.margin_db, 2)],
    ["Source", "long", (finding) => finding.source],
    ["Remark", "long", (finding) => [finding.reason, finding.waiver && `waived: ${finding.waiver}`].filter(Boolean).join("; ")],
  ];
  return html("div", { class: "panels" },
    html("div", { class: "wide scroll" }, html("h3", {}, `Rule ${pair.rule_id}`), html("table", {},
      html("thead", {}, html("tr", {}, columns.map(([title, style]) => html("th", { class: style === "n" ? "n" : null }, title)))),
      html("tbody", {}, pair.findings.map((finding) => html("tr", {}, columns.map(([, style, cell]) => html("td", { class: style }, cell(finding)))))))),
    html("div", { class: "wide aside" }, html("p", {}, `Row ${pair.row} of the input. This rule needs no station.`), glossary(pair)));
}

const glossary = (pair) =>
  assumptionsOf(pair).map((word) => html("p", {}, html("b", {}, word), ": ", Object.hasOwn(DATA.glossary, word) && DATA.glossary[word]));

function detail(pair) {
  if (pair.station_id == null) return ruleDetail(pair);
  const chart = timeChart(pair), worst = pair.findings[0];
  const listed = (column) => [...new Set(pair.findings.map((finding) => finding[column]).filter(Boolean))].join("; ");
  const facts = [
    `Row ${pair.row} of the input.`,
    `Rule ${pair.rule_id}: ${listed("source")}.`,
    listed("model") && `Path loss: ${listed("model")}.`,
    worst.overlap_low_mhz != null && `Shared frequencies: ${range(worst.overlap_low_mhz, worst.overlap_high_mhz)}.`,
    NARROW && pair.licensee && `Licensee: ${pair.licensee}.`,
    pair.beam && `Antenna azimuth: ${plain(pair.beam[0])}°.`,
    pair.latitude_deg != null && `Latitude ${fixed(pair.latitude_deg, 4)}°, longitude ${fixed(pair.longitude_deg, 4)}°.`,
  ];
  const panel = (title, hint, content) => html("div", {}, html("h3", {}, title, html("span", {}, hint)), content);
  return html("div", { class: "panels" },
    html("div", { class: "wide meaning" }, html("h3", {}, "What this means"), html("ul", {}, [...meaning(pair)].map((text) => html("li", {}, text)))),
    html("div", { class: "scroll budget" }, html("h3", {}, "Link budget"), budget(pair.findings)),
    (chart || pair.profile) && html("div", { class: "drawings" },
      chart && panel("Level against time", "Black marks and dashes are limits.", chart),
      pair.profile && panel("Terrain profile", "The dashes are the direct ray.", profileChart(pair))),
    html("div", { class: "wide aside" }, html("p", {}, facts.filter(Boolean).join(" ")), glossary(pair)));
}
