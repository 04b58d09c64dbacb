// One assignment at one station: its link budget, its chart and its remedy.
const BUDGET = [  // label, column, sign, and whether it is shown when zero
  ["EIRP, dBW", "eirp_dbw", 1, true],
  ["Number of transmitters, dB", "count_db", 1, false],
  ["Share in the reference bandwidth, dB", "bandwidth_db", 1, true],
  ["Transmitting antenna, off its peak, dB", "tx_pattern_db", 1, true],
  ["Path loss, dB", "path_loss_db", -1, true],
  ["Site shielding, dB", "shielding_db", -1, false],
  ["Receiving antenna (equivalent gain), dBi", "rx_gain_dbi", 1, true],
  ["Against the receiver's noise, dB", "noise_dbw", -1, false],
];
const TO_SUPPLY = {
  "pointing-unknown": "the antenna's direction and gain",
  "bandwidth-unknown": "the bandwidth",
  "anywhere-in-area": "the transmitter's exact site",
  "anywhere-in-range": "the exact frequency",
};

const assumptionsOf = (pair) =>
  [...new Set(pair.findings.flatMap((finding) => (finding.assumptions ?? "").split(";")))].filter(Boolean);

function highestEirp(pair) {
  const allowed = pair.findings.map((finding) => finding.max_eirp_dbw).filter((dbw) => dbw != null);
  return allowed.length ? Math.min(...allowed) : null;
}

function budget(findings) {
  const line = (label, cell, style) =>
    html("tr", { class: style }, html("th", { scope: "row" }, label), findings.map((finding) => html("td", { class: "n" }, cell(finding))));
  return html("table", {},
    html("thead", {}, html("tr", {}, html("th", {}, "Criterion"), findings.map((finding) => html("th", { class: "n" }, finding.criterion)))),
    html("tbody", {},
      line("Percentage of time", (finding) => plain(finding.percent) || "none"),
      line("Reference bandwidth", (finding) => width(finding.reference_bandwidth_khz)),
      BUDGET.filter(([, column, , always]) => findings.some((finding) => (always ? finding[column] != null : finding[column])))
        .map(([label, column, sign]) => line(label, (finding) => signed(finding[column] == null ? null : sign * finding[column], 2))),
      line("Level", (finding) => (finding.level_db == null ? "none" : `${fixed(finding.level_db, 2)} ${finding.unit}`), "total"),
      line("Limit", (finding) => (finding.limit_db == null ? "" : `${fixed(finding.limit_db, 2)} ${finding.unit}`)),
      line("Margin, dB", (finding) => signed(finding.margin_db, 2), "total"),
      line("Verdict", (finding) => badge(finding.verdict))));
}

function* remedies(pair) {
  const receiver = receiverOf(pair), words = assumptionsOf(pair), highest = highestEirp(pair);
  const named = pair.findings.filter((finding) => VERDICTS.indexOf(finding.verdict) < 3);
  const alone = named.filter((finding) => finding.margin_db < 0), inSum = named.filter((finding) => !(finding.margin_db < 0));
  for (const reason of new Set(pair.findings.map((finding) => finding.reason).filter(Boolean))) yield `Not assessed: ${reason}`;
  const wanted = words.filter((word) => Object.hasOwn(TO_SUPPLY, word)).map((word) => TO_SUPPLY[word]);
  if (named.length && wanted.length) yield `This level is an upper bound. First supply ${wanted.join(" and ")}, and scan again.`;
  else if (named.length && named.every((finding) => finding.verdict === "study"))
    yield "Exceeding this criterion calls for a closer study or for coordination. It is not in itself a violation.";
  if (alone.length) {
    const cut = `by at least ${fixed(-Math.min(...alone.map((finding) => finding.margin_db)), 2)} dB`;
    if (words.includes("unwanted-emission")) yield `Reduce the unwanted emissions in this band ${cut}.`;
    else yield `Reduce the EIRP ${cut}${highest == null ? "" : `, to ${fixed(highest, 2)} dBW`}.` +
      (receiver?.sharing === "aggregate" ? " That would still take the station's whole allowance, which other sources share." : "");
  } else if (inSum.length) {
    const sum = receiver?.sums.find((entry) => entry.criterion === inSum[0].criterion);
    yield `Alone it is within the limit, but the sum of all sources is ${sum?.margin_db < 0 ? `${fixed(-sum.margin_db)} dB ` : ""}over it. ` +
      (DATA.coordinating ? "The newcomer gives way." : "The strongest sources are named in turn, until the rest comply.");
  } else if (highest != null) {
    yield `Alone, it meets these criteria up to an EIRP of ${fixed(highest, 2)} dBW.`;
  }
  if (highest != null && pair.max_eirp_dbw != null && pair.max_eirp_dbw < highest - 0.005)
    yield `Another station or rule allows it only ${fixed(pair.max_eirp_dbw, 2)} dBW.`;
  if (named.length && receiver && !words.includes("unwanted-emission"))
    yield `Or move the emission out of ${range(receiver.range_low_mhz, receiver.range_high_mhz)}, the range that this station protects.`;
  for (const waiver of new Set(pair.findings.map((finding) => finding.waiver).filter(Boolean))) yield `Waived: ${waiver}`;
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
  assumptionsOf(pair).map((word) => html("p", {}, html("b", {}, word), " ", Object.hasOwn(DATA.glossary, word) && DATA.glossary[word]));

function detail(pair) {
  if (pair.station_id == null) return ruleDetail(pair);
  const chart = timeChart(pair), worst = pair.findings[0];
  const listed = (column) => [...new Set(pair.findings.map((finding) => finding[column]).filter(Boolean))].join("; ");
  const facts = [
    `Row ${pair.row} of the input.`,
    `Rule ${pair.rule_id}: ${listed("source")}.`,
    listed("model") && `Path loss: ${listed("model")}.`,
    worst.overlap_low_mhz != null && `Shared frequencies: ${range(worst.overlap_low_mhz, worst.overlap_high_mhz)}.`,
    pair.latitude_deg != null && `Latitude ${fixed(pair.latitude_deg, 4)}°, longitude ${fixed(pair.longitude_deg, 4)}°.`,
  ];
  return html("div", { class: "panels" },
    html("div", { class: "wide remedy" }, html("h3", {}, "Remedy"), html("ul", {}, [...remedies(pair)].map((text) => html("li", {}, text)))),
    html("div", { class: "scroll budget" }, html("h3", {}, "Link budget"), budget(pair.findings)),
    chart && html("div", {}, html("h3", {}, "Level against time", html("span", {}, "the curve is the level; bars and dashes are limits")), chart),
    html("div", { class: "wide aside" },
      html("p", {}, facts.filter(Boolean).join(" ")),
      glossary(pair),
      html("p", { class: "screen" }, html("code", {}, "spectrum-checker explain"), " gives the nearest frequency and the separation that pass.")));
}
