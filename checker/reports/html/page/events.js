// A simulated station's events: a time line, the first of them in a table, and a sky plot of the worst pass.
const LANES = 7, LANE_HEIGHT = 40, FIRST_EVENTS = 8, DAY_MS = 864e5;
const instant = (text) => Date.parse(/Z|\+/.test(text) ? text : `${text}Z`);
const utc = (ms) => new Date(ms).toISOString().slice(0, 19).replace("T", " ");

function eventsAt(station) {
  return station.events.map(([row, start, end, peak, limit]) => {
    const source = DATA.events.labels[row] ?? { name: "an existing assignment" }, short = source.name ?? source.assignment_id ?? "no id";
    return { short, full: row in DATA.events.labels ? fullName(source) : short, start: instant(start), seconds: (instant(end) - instant(start)) / 1e3, excess: peak - limit };
  });
}

// A lane for each satellite, the worst first. A mark's height is the excess over the limit.
function timeLine(events) {
  const names = [...new Set([...events].sort((a, b) => b.excess - a.excess).map((event) => event.short))];
  const lanes = names.length > LANES ? [...names.slice(0, LANES - 1), `${names.length - LANES + 1} other satellites`] : names;
  const first = Math.floor(events[0].start / DAY_MS), days = Math.floor(events.at(-1).start / DAY_MS) + 1 - first;
  const most = Math.max(...events.map((event) => event.excess), 0.1), bottom = 6 + lanes.length * LANE_HEIGHT;
  const x = (ms) => 18 + ((ms / DAY_MS - first) / days) * (PLOT.width - 36), base = (lane) => 6 + (lane + 1) * LANE_HEIGHT;
  const step = Math.ceil(days / (NARROW ? 4 : 8));
  return svg("svg", { class: "chart", viewBox: `0 0 ${PLOT.width} ${bottom + 36}`, role: "img", "aria-label": "Time line of the events" },
    Array.from({ length: Math.floor(days / step) + 1 }, (_, index) => (first + index * step) * DAY_MS).map((ms) => [
      svg("path", { class: "grid", d: `M${x(ms)} 6V${bottom}` }),
      svg("text", { x: x(ms), y: bottom + 15, "text-anchor": "middle" }, utc(ms).slice(5, 10))]),
    lanes.map((name, lane) => [
      svg("path", { class: "axis", d: `M18 ${base(lane)}H${PLOT.width - 18}` }),
      svg("text", { class: "label name", x: 20, y: base(lane) - 21 }, clipped(name, 40))]),
    events.map((event) => svg("path", { class: "event", d: `M${x(event.start)} ${base(Math.min(names.indexOf(event.short), lanes.length - 1))}v${-3 - (15 * event.excess) / most}` },
      svg("title", {}, `${event.full}: ${utc(event.start)} UTC, ${fixed(event.excess)} dB above the limit`))),
    svg("text", { x: PLOT.width / 2, y: bottom + 32, "text-anchor": "middle" }, `Month and day, UTC. The tallest mark is +${fixed(most)} dB.`));
}

// The sky as on a map: north is up, east is right, and the zenith is in the centre.
function skyPlot(pass) {
  const centre = 160, radius = 138;
  const place = ([azimuth, elevation]) => {
    const out = (radius * (90 - elevation)) / 90, angle = (azimuth * Math.PI) / 180;
    return [centre + out * Math.sin(angle), centre - out * Math.cos(angle)];
  };
  const track = (points, style) => {
    const up = points.map(([, elevation]) => elevation >= 0), first = up.indexOf(true);
    const d = points.map((point, index) => (up[index] ? (up[index - 1] ? "L" : "M") + place(point).join(" ") : "")).join("");
    const dot = (index, r, fill) => svg("circle", { class: `${style} ${fill}`, cx: place(points[index])[0], cy: place(points[index])[1], r });
    return first >= 0 && [svg("path", { class: style, d }), dot(first, 3.5, "start"), dot(pass.peak_index, style === "wanted" ? 6.5 : 4, "peak")];
  };
  const text = (point, words) => svg("text", { x: place(point)[0], y: place(point)[1] + 4, "text-anchor": "middle" }, words);
  return svg("svg", { class: "chart sky", viewBox: "0 0 320 320", role: "img", "aria-label": "Sky plot of the worst pass" },
    [0, 30, 60].map((elevation) => svg("circle", { class: elevation ? "grid" : "axis", cx: centre, cy: centre, r: (radius * (90 - elevation)) / 90 })),
    svg("path", { class: "grid", d: `M${centre - radius} ${centre}h${2 * radius}M${centre} ${centre - radius}v${2 * radius}` }),
    [..."NESW"].map((letter, index) => text([90 * index, -8], letter)), [30, 60].map((elevation) => text([0, elevation], `${elevation}°`)),
    track(pass.wanted, "wanted"), track(pass.interferer, "interferer"));
}

function worstPass(pass) {
  const key = (style, words) => html("span", { class: `key ${style}` }, words);
  return html("div", {}, html("h3", {}, "The worst pass"), skyPlot(pass),
    html("p", { class: "legend" }, key("wanted", `wanted satellite ${pass.tracks}`), key("interferer", fullName(pass))),
    html("p", { class: "aside" }, `The event starts at ${utc(instant(pass.start))} UTC, and peaks ${fixed(pass.peak_db - pass.limit_db)} dB above the limit. `,
      "An open circle is the start of a track. The filled circles are the positions at the peak."));
}

function drawEvents() {
  const station = DATA.events.stations[byId("event-station").value], events = eventsAt(station);
  const cut = events.length < station.count && ` The time line has the first ${thousands(station.earliest)}, and the strongest of the rest.`;
  byId("event-panels").replaceChildren(
    html("div", {}, html("h3", {}, station.station_id, html("span", {}, counted(station.count, "event"))), timeLine(events),
      html("div", { class: "scroll" }, smallTable(["Start, UTC", "Interferer", "Duration", "Excess"], [2, 3], events.slice(0, FIRST_EVENTS).map((event) =>
        [html("span", { class: "word" }, utc(event.start)), html("span", { class: "id" }, event.full), `${event.seconds < 1 ? "under 1" : fixed(event.seconds, 0)} s`, `${fixed(event.excess)} dB`]))),
      station.count > FIRST_EVENTS && html("p", { class: "aside" }, `These are the first ${FIRST_EVENTS} events. The events table has them all.`, cut)),
    ...(station.pass ? [worstPass(station.pass)] : []));
}

if (DATA.events?.count) {
  byId("event-station").append(...DATA.events.stations.map((station, value) => html("option", { value }, `${station.station_id} (${thousands(station.count)})`)));
  byId("event-station").addEventListener("input", drawEvents);
  drawEvents();
}
