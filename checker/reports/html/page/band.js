// A station's band: a bar for each interferer, with its skirts if they were assessed.
const OUTSIDE = 0.12, MOST_ABOVE_DB = 30;  // with skirts: the share of the range shown on each side, and the height of a channel there

// The channel of a bar that is a skirt is higher than the bar, by the mask's attenuation.
const channelDb = (bar) => -bar.margin_db + (bar.mask_db ?? 0);

function skirts(bar, x, y, bottom) {
  const { low_mhz: low, high_mhz: high, skirt } = bar.spectrum;
  const points = [...skirt.map(([past, db]) => [low - past, db]).reverse(), ...skirt.map(([past, db]) => [high + past, db])];
  const line = points.map(([mhz, db]) => `${x(mhz)} ${y(channelDb(bar) - db)}`).join("L");
  return svg("path", { class: `skirt ${bar.verdict}`, d: `M${x(points[0][0])} ${bottom + 2}L${line}V${bottom + 2}` });
}

function bandChart(receiver) {
  const { range_low_mhz: low, range_high_mhz: high, bars } = receiver, skirted = bars.filter((bar) => bar.spectrum);
  const spare = skirted.length ? OUTSIDE * (high - low) : 0, height = skirted.length ? 230 : 200;
  const [worst] = receiver.sums.filter((sum) => sum.margin_db != null && sum.window_mhz != null).sort((a, b) => a.margin_db - b.margin_db);
  const excesses = [0, ...bars.map((bar) => -bar.margin_db), ...(worst ? [-worst.margin_db] : []),
    ...skirted.map((bar) => Math.min(channelDb(bar), MOST_ABOVE_DB - bar.margin_db))];
  const least = Math.min(skirted.length ? -20 : -10, ...excesses), most = Math.max(...excesses), room = Math.max(4, (most - least) * 0.24);
  const x = (mhz) => PLOT.left + ((mhz - low + spare) / (high - low + 2 * spare)) * (PLOT.right - PLOT.left);
  const inRange = (mhz) => x(Math.min(Math.max(mhz, low), high));
  const { chart, bottom, y } = frame(height, least - room / 3, most + room,
    ticks(low - spare, high + spare, NARROW ? 4 : 6).map((mhz) => [x(mhz), plain(mhz)]),
    [spare ? "MHz. The grey parts are outside the protected range." : "MHz", "dB above the limit"], "The interferers in the station's band");

  const label = labeller(PLOT.left, PLOT.width, PLOT.top - 6, bottom);
  const near = (across, top) => (half) =>
    [[0, -9], [half + 8, 4], [-half - 8, 4], [half, -9], [-half, -9], [0, -21], [0, 18], [half, 18], [-half, 18]].map(([right, down]) => [across + right, top + down]);
  const marks = bars.map((bar) => {
    const onSkirt = bar.spectrum && bar.mask_db > 0, [left, right] = [bar.overlap_low_mhz, bar.overlap_high_mhz].map(inRange);
    const middle = onSkirt ? inRange((bar.spectrum.low_mhz + bar.spectrum.high_mhz) / 2) : (left + right) / 2;
    label.avoid(middle, y(-bar.margin_db), 4);
    return { bar, middle, top: y(-bar.margin_db), across: onSkirt ? 0 : Math.max(right - left, 2) };
  });
  const names = marks.map(({ bar, middle, top }) =>
    label(clipped(bar.name ?? bar.assignment_id ?? "no id", 18) + (wordsOf(bar).includes("harmonic") ? " (harmonic)" : ""), near(middle, top), "label name"));
  const plot = { x: PLOT.left, y: PLOT.top, width: PLOT.right - PLOT.left, height: bottom - PLOT.top };
  filled(chart, {}, [
    spare > 0 && [PLOT.left, x(high)].map((left) => svg("rect", { ...plot, class: "outside", x: left, width: x(low) - PLOT.left })),
    svg("svg", { ...plot, viewBox: Object.values(plot).join(" ") }, skirted.map((bar) => skirts(bar, x, y, bottom))),
    marks.map(({ bar, middle, top, across }) =>
      svg("g", {}, svg("title", {}, `${fullName(bar)}: ${bar.verdict}, margin ${signed(bar.margin_db)} dB (${criterionWords(bar)})`),
        across > 0 && svg("rect", { class: `bar ${bar.verdict}`, x: middle - across / 2, y: top, width: across, height: bottom - top }),
        shape(bar.verdict, middle, top, 0.7))).reverse(),
    svg("path", { class: "limit", d: `M${PLOT.left} ${y(0)}H${PLOT.right}` }),
  ]);
  if (worst) {
    const khz = receiver.criteria.find((entry) => entry.criterion === worst.criterion).reference_bandwidth_khz, top = y(-worst.margin_db);
    const middle = inRange(worst.window_mhz), half = Math.max((inRange(worst.window_mhz + khz / 2e3) - inRange(worst.window_mhz - khz / 2e3)) / 2, 7);
    filled(chart, {}, [svg("path", { class: "window", d: `M${middle - half} ${top}h${2 * half}` }),
      label("aggregate", (own) => [[middle - half - own - 2, top + 4], [middle + half + own + 2, top + 4], [middle - half + own, top - 6], ...near(middle, top)(own)])]);
  }
  return filled(chart, {}, [names, label("limit", (half) => [PLOT.right - half, PLOT.left + half + 2].map((across) => [across, y(0) - 5]))]);
}
