// What a pair's findings mean. No figure here is a remedy: only `explain` checks a change against the whole scan.
const TO_SUPPLY = {
  "pointing-unknown": "the antenna's direction and gain",
  "bandwidth-unknown": "the bandwidth",
  "anywhere-in-area": "the transmitter's exact site",
  "anywhere-in-range": "the exact frequency",
  "units-take-turns": "the number of units that transmit at the same time",
  "emission-mask": "the equipment's own emission mask",
};

const assumptionsOf = (pair) => [...new Set(pair.findings.flatMap(wordsOf))];
const quoted = (text) => (/^\w[\w.:/-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function highestEirp(pair) {
  const allowed = pair.findings.map((finding) => finding.max_eirp_dbw).filter((dbw) => dbw != null);
  return allowed.length ? Math.min(...allowed) : null;
}

// For findings that are within their limits alone. The window is on this assignment's own frequencies.
function aggregateExcess(findings, receiver) {
  const [worst] = findings.filter((finding) => finding.own_sum?.margin_db < 0).sort((a, b) => a.own_sum.margin_db - b.own_sum.margin_db);
  if (!worst) return "On its frequencies, the aggregate interference from all sources exceeds the limit.";
  const { window_mhz: centre, margin_db: margin } = worst.own_sum, half = worst.reference_bandwidth_khz / 2e3;
  const edges = range(Math.max(centre - half, receiver?.range_low_mhz ?? 0), Math.min(centre + half, receiver?.range_high_mhz ?? Infinity));
  return `In its own worst window, ${edges}, the aggregate interference from all sources is ${fixed(-margin, 2)} dB above the limit (${criterionWords({ criterion: worst.criterion })}).`;
}

function* meaning(pair) {
  const receiver = receiverOf(pair), highest = highestEirp(pair), named = pair.findings.filter(isNamed);
  const [alone] = named.filter((finding) => finding.margin_db < 0).sort((a, b) => a.margin_db - b.margin_db);
  for (const reason of new Set(pair.findings.filter((finding) => finding.verdict === "unassessed").map((finding) => finding.reason)))
    yield `Not assessed: ${reason}`;
  if (alone) {
    const words = wordsOf(alone);
    const part = words.includes("harmonic") ? "its harmonic" : words.includes("skirt") ? "its skirt" : words.includes("unwanted-emission") ? "its unwanted emission" : "it";
    yield `On its own, ${part} is ${fixed(-alone.margin_db, 2)} dB above the limit (${criterionWords(alone)}).`;
  } else if (named.length) {
    yield `On its own, it is within the limits. ${aggregateExcess(named, receiver)}`;
    yield DATA.coordinating ? "It has this verdict because it is a new assignment that adds to the excess."
      : "It has this verdict because it is one of the strongest interferers there.";
  }
  const wanted = [...new Set(named.flatMap(wordsOf))].filter((word) => Object.hasOwn(TO_SUPPLY, word)).map((word) => TO_SUPPLY[word]);
  if (wanted.length) yield `The level is an upper bound. Give ${wanted.join(" and ")}, and scan again.`;
  else if (named.length && named.every((finding) => finding.verdict === "study"))
    yield "This result calls for a detailed study, or for coordination. It is not a violation.";
  if (highest != null) {
    const shared = receiver?.sharing === "single-entry" ? ""
      : " Other interferers share an aggregate limit, so a scan at that EIRP may still fail.";
    const elsewhere = pair.max_eirp_dbw != null && pair.max_eirp_dbw < highest - 0.005
      ? ` Another station or rule allows only ${fixed(pair.max_eirp_dbw, 2)} dBW.` : "";
    yield `If it were the only interferer, it would meet these criteria up to an EIRP of ${fixed(highest, 2)} dBW.${shared}${elsewhere}`;
  }
  if (named.length && pair.assignment_id) yield ["For remedies that are checked against the whole scan (EIRP, frequency, antenna, distance), run ",
    html("code", {}, `spectrum-checker explain OUTPUT_FOLDER ${quoted(clipped(pair.assignment_id, 120))}`)];
  for (const waiver of new Set(pair.findings.map((finding) => finding.waiver).filter(Boolean))) yield `Waived: ${waiver}`;
}
