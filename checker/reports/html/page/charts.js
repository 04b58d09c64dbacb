// The two charts: a finding's level against time, and a station's band.
const PLOT = { width: 540, left: 46, right: 522, top: 20 };

// Axes and grid. `across` is a list of [x, label]. Returns the drawing, its floor, and the scale for levels.
function frame(height, lowDb, highDb, across, titles, description) {
  const bottom = height - 36, y = (db) => bottom - ((db - lowDb) / (highDb - lowDb)) * (bottom - PLOT.top);
  const chart = svg("svg", { class: "chart", viewBox: `0 0 ${PLOT.width} ${height}`, role: "img", "aria-label": description },
    ticks(lowDb, highDb, 6).map((db) => [
      svg("path", { class: "grid", d: `M${PLOT.left} ${y(db)}H${PLOT.right}` }),
      svg("text", { x: PLOT.left - 6, y: y(db) + 4, "text-anchor": "end" }, plain(db))]),
    across.map(([x, label]) => [
      svg("path", { class: "grid", d: `M${x} ${PLOT.top}V${bottom}` }),
      svg("text", { x, y: bottom + 15, "text-anchor": "middle" }, label)]),
    svg("path", { class: "axis", d: `M${PLOT.left} ${PLOT.top}V${bottom}H${PLOT.right}` }),
    svg("text", { x: (PLOT.left + PLOT.right) / 2, y: height - 4, "text-anchor": "middle" }, titles[0]),
    svg("text", { x: 0, y: 11 }, titles[1]));
  return { chart, bottom, y };
}

// Null where no finding of the pair has a percentage.
function timeChart(pair) {
  const timed = pair.findings.filter((finding) => finding.percent != null && finding.level_db != null);
  if (!timed.length) return null;
  const curves = timed.map((finding) => [
    ...finding.curve_db.map((db, index) => [DATA.curvePercents[index], db]).filter(([p, db]) => db != null && p !== finding.percent),
    [finding.percent, finding.level_db],
  ].sort((a, b) => a[0] - b[0]));
  const lines = timed.map((finding) => receiverOf(pair)?.criteria.find((entry) => entry.criterion === finding.criterion))
    .filter((criterion) => criterion?.points.length > 1)
    .map((criterion) => criterion.points.map((point) => [point.percent, point.limit_db]));
  const levels = [...curves, ...lines].flat().map(([, db]) => db).concat(timed.map((finding) => finding.limit_db));
  const x = (percent) => PLOT.left + ((Math.log10(percent) + 3) / 5) * (PLOT.right - PLOT.left);
  const least = Math.min(...levels), most = Math.max(...levels), room = Math.max(4, (most - least) * 0.14);
  const { chart, y } = frame(250, least - room, most + room,
    [0.001, 0.01, 0.1, 1, 10, 100].map((percent) => [x(percent), percent]),
    ["Percentage of time for which the level is exceeded", `${timed[0].unit} in ${width(timed[0].reference_bandwidth_khz)}`],
    "Level against percentage of time, with the limits");
  const through = (points) => "M" + points.map(([percent, db]) => `${x(percent)} ${y(db)}`).join("L");
  return filled(chart, {}, [
    curves.map((points, index) => svg("path", { class: index ? "curve minor" : "curve", d: through(points) })),
    lines.map((points) => svg("path", { class: "limit", d: through(points) })),
    timed.map((finding) => {
      const across = x(finding.percent), limit = y(finding.limit_db), joined = finding.criterion === "interpolated";
      return [
        svg("path", { class: `gap ${finding.verdict}`, d: `M${across} ${limit}V${y(finding.level_db)}` }),
        svg("path", { class: "tick", d: `M${across - 9} ${limit}h18` }),
        shape(finding.verdict, across, y(finding.level_db), 0.85),
        !joined && svg("text", { class: "label", x: across, y: limit + (finding.margin_db < 0 ? 15 : -7), "text-anchor": "middle" }, finding.criterion),
      ];
    }),
  ]);
}

function bandChart(receiver) {
  const low = receiver.range_low_mhz, high = receiver.range_high_mhz;
  const sums = receiver.sums.filter((sum) => sum.margin_db != null && sum.window_mhz != null);
  const worst = sums.sort((a, b) => a.margin_db - b.margin_db)[0];
  const excesses = [0, ...receiver.bars.map((bar) => -bar.margin_db), ...(worst ? [-worst.margin_db] : [])];
  const least = Math.min(-10, ...excesses), most = Math.max(...excesses), room = Math.max(3, (most - least) * 0.14);
  const x = (mhz) => PLOT.left + (Math.min(Math.max(mhz - low, 0), high - low) / (high - low)) * (PLOT.right - PLOT.left);
  const { chart, bottom, y } = frame(190, least - room / 2, most + room,
    ticks(low, high, 7).map((mhz) => [x(mhz), plain(mhz)]), ["MHz", "dB above the limit"], "The assignments in the station's band");
  filled(chart, {}, [
    receiver.bars.map((bar) => {
      const middle = (x(bar.overlap_low_mhz) + x(bar.overlap_high_mhz)) / 2, top = y(-bar.margin_db);
      const across = Math.max(x(bar.overlap_high_mhz) - x(bar.overlap_low_mhz), 2);
      return svg("g", {}, svg("title", {}, `${bar.assignment_id}: ${bar.verdict}, margin ${signed(bar.margin_db)} dB`),
        svg("rect", { class: `bar ${bar.verdict}`, x: middle - across / 2, y: top, width: across, height: bottom - top }),
        shape(bar.verdict, middle, top, 0.7));
    }).reverse(),
    svg("path", { class: "limit", d: `M${PLOT.left} ${y(0)}H${PLOT.right}` }),
    svg("text", { class: "label", x: PLOT.right, y: y(0) - 5, "text-anchor": "end" }, "limit"),
  ]);
  if (!worst) return chart;
  const khz = receiver.criteria.find((entry) => entry.criterion === worst.criterion).reference_bandwidth_khz;
  const middle = x(worst.window_mhz), half = Math.max((x(worst.window_mhz + khz / 2e3) - x(worst.window_mhz - khz / 2e3)) / 2, 7);
  return filled(chart, {}, [
    svg("path", { class: "window", d: `M${middle - half} ${y(-worst.margin_db)}h${2 * half}` }),
    svg("text", { class: "label", x: middle, y: y(-worst.margin_db) - 7, "text-anchor": "middle" }, "sum"),
  ]);
}
