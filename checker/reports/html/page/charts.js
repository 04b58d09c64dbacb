// The frame of a chart, a finding's level against time, and a path's profile.
const NARROW = innerWidth < 600;
const PLOT = { width: NARROW ? 340 : 540, left: 46, right: NARROW ? 318 : 518, top: 20 };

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
    ["Time for which the level is exceeded, %", `${timed[0].unit} in ${width(timed[0].reference_bandwidth_khz)}`],
    "Level against percentage of time, with the limits");
  const label = labeller(PLOT.left, PLOT.width, 0, 250);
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
        !joined && label(finding.criterion, (half) => [0, -half / 2, half / 2, -half, half].flatMap((aside) =>
          [0, 12].map((more) => [across + aside, limit + (finding.margin_db < 0 ? 16 + more : -7 - more)]))),
      ];
    }),
  ]);
}

// The ground is raised by the Earth's curvature, so that the ray between the antennas is straight.
function profileChart(pair) {
  const { distance_km: km, ground_m, bulge_m, tx_m, rx_m } = pair.profile, length = km.at(-1);
  const raised = ground_m.map((metres, index) => metres + bulge_m[index]);
  const least = Math.min(...ground_m), most = Math.max(...raised, tx_m, rx_m), room = Math.max(5, (most - least) * 0.16);
  const x = (distance) => PLOT.left + 8 + (distance / length) * (PLOT.right - PLOT.left - 16);
  const { chart, bottom, y } = frame(200, least - room / 2, most + room, ticks(0, length, 6).map((distance) => [x(distance), plain(distance)]),
    ["Distance from the transmitter, km", "Height above sea level, plus curvature, m"], "Terrain profile from the transmitter to the station");
  const name = (text, distance, metres, anchor) =>
    svg("text", { class: "label", x: x(distance), y: y(metres) - 10, "text-anchor": anchor }, clipped(text ?? "", 20));
  return filled(chart, {}, [
    svg("path", { class: "ground", d: `M${x(0)} ${bottom}L${raised.map((metres, index) => `${x(km[index])} ${y(metres)}`).join("L")}V${bottom}` }),
    svg("path", { class: "tick", d: `M${x(0)} ${y(raised[0])}V${y(tx_m)}M${x(length)} ${y(raised.at(-1))}V${y(rx_m)}` }),
    svg("path", { class: "limit", d: `M${x(0)} ${y(tx_m)}L${x(length)} ${y(rx_m)}` }),
    shape(pair.findings[0].verdict, x(0), y(tx_m), 0.85), shape("station", x(length), y(rx_m), 0.8),
    name(pair.assignment_id, 0, tx_m, "start"), name(pair.station_id, length, rx_m, "end"),
  ]);
}
