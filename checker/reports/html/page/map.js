// The map: equirectangular, true to scale at the latitude of the view's centre.
const MAP = { width: 600, height: 380, kmPerDegree: 111.2, mostRays: 300, mostBeams: 150, beamLength: 38, panStep: 60 };

function startMap(node, { box, step, land, rivers, borders }) {
  const [west, south, east, north] = box;
  const place = (item) => ({ item, lat: item.latitude_deg, lon: west + ((((item.longitude_deg - west) % 360) + 360) % 360) });
  const stations = DATA.stations.filter((station) => station.on_map).map(place);
  const sources = DATA.pairs.filter((pair) => pair.on_map).map(place);
  const stationAt = new Map(stations.map((station) => [station.item.station_id, station]));
  const ground = svg("g", {}, svg("rect", { class: "sea", width: (east - west) / step, height: (north - south) / step }),
    Object.entries({ land, rivers, borders }).map(([name, d]) => svg("path", { class: name, d })));
  const overlay = svg("g");
  node.append(ground, overlay);
  let current = null;  // the mark that the keyboard has chosen

  const eye = { lat: 0, lon: 0, scale: 1 };  // scale: pixels to a degree of latitude
  const stretch = () => Math.max(Math.cos((eye.lat * Math.PI) / 180), 0.2);
  const x = (lon) => MAP.width / 2 + (lon - eye.lon) * eye.scale * stretch();
  const y = (lat) => MAP.height / 2 - (lat - eye.lat) * eye.scale;
  const inView = ({ lat, lon }) => x(lon) > -9 && x(lon) < MAP.width + 9 && y(lat) > -9 && y(lat) < MAP.height + 9;
  const within = (value, low, high) => (low > high ? (low + high) / 2 : Math.min(Math.max(value, low), high));

  function fit(points) {
    const lats = points.map((point) => point.lat), lons = points.map((point) => point.lon);
    const [low, high, left, right] = [Math.min(...lats), Math.max(...lats), Math.min(...lons), Math.max(...lons)];
    Object.assign(eye, { lat: (low + high) / 2, lon: (left + right) / 2 });
    const least = high > low || right > left ? 0.2 : 2;
    eye.scale = 0.8 * Math.min(MAP.height / Math.max(high - low, least), MAP.width / Math.max((right - left) * stretch(), least));
    draw();
  }

  function graticule() {
    const across = MAP.width / 2 / eye.scale / stretch(), up = MAP.height / 2 / eye.scale;
    const degrees = (value, signs) => `${plain(Math.abs(+value.toFixed(6)))}°${value ? signs[+(value < 0)] : ""}`;
    const km = ticks(0, (150 / eye.scale) * MAP.kmPerDegree, 3)[1], length = (km / MAP.kmPerDegree) * eye.scale;
    return [
      ticks(eye.lon - across * 0.85, eye.lon + across * 0.9, 6).map((lon) => [
        svg("path", { class: "grid", d: `M${x(lon)} 0V${MAP.height}` }),
        svg("text", { x: x(lon) + 3, y: MAP.height - 5 }, degrees(((lon + 540) % 360) - 180, "EW"))]),
      ticks(Math.max(eye.lat - up * 0.75, -90), Math.min(eye.lat + up * 0.9, 90), 5).map((lat) => [
        svg("path", { class: "grid", d: `M0 ${y(lat)}H${MAP.width}` }),
        svg("text", { x: 4, y: y(lat) - 3 }, degrees(lat, "NS"))]),
      svg("path", { class: "axis", d: `M10 ${MAP.height - 30}v5h${length}v-5` }),
      svg("text", { x: 15 + length, y: MAP.height - 24 }, `${plain(km)} km`),
    ];
  }

  // The worst stations are named first. A name goes on the first side of its station that is free, or is left out.
  function names(visible) {
    const label = labeller(0, MAP.width, 0, MAP.height);
    for (const { lat, lon } of visible.slice(0, 40)) label.avoid(x(lon), y(lat));
    return visible.slice(0, MAP.width / 50).map(({ item, lat, lon }) => label(clipped(item.station_id, 24), (half) =>
      [[10 + half, 4], [-10 - half, 4], [0, -11], [0, 20]].map(([right, down]) => [x(lon) + right, y(lat) + down])));
  }

  // A beam has a fixed length, and is at least 6° wide so that it can be seen.
  function beam({ item, lat, lon }) {
    const [azimuth, beamwidth] = item.beam, half = within(beamwidth, 6, 350) / 2, radius = MAP.beamLength;
    const squeeze = stretch() / Math.max(Math.cos((lat * Math.PI) / 180), 0.05);
    const edge = (degrees) => {
      const angle = Math.atan2(Math.sin((degrees * Math.PI) / 180) * squeeze, Math.cos((degrees * Math.PI) / 180));
      return `${x(lon) + radius * Math.sin(angle)} ${y(lat) - radius * Math.cos(angle)}`;
    };
    return svg("path", { class: `beam ${item.findings?.[0].verdict ?? ""}`,
      d: `M${x(lon)} ${y(lat)}L${edge(azimuth - half)}A${radius} ${radius} 0 ${+(half > 90)} 1 ${edge(azimuth + half)}Z` });
  }

  const described = (item) => (item.findings
    ? `${fullName(item)} at ${item.station_id ?? `rule ${item.rule_id}`}: ${item.findings[0].verdict}`
    : `Station ${item.station_id}: ${item.state}`) + (item.beam ? `. Azimuth ${plain(item.beam[0])}°` : "");
  const open = (item) => (item.findings ? showFindings({ pair: item }) : showStation(DATA.stations.indexOf(item)));

  function draw() {
    eye.scale = within(eye.scale, (0.8 * MAP.width) / (east - west), 5e4);
    eye.lat = within(eye.lat, south + MAP.height / 2 / eye.scale, north - MAP.height / 2 / eye.scale);
    eye.lon = within(eye.lon, west + MAP.width / 2 / eye.scale / stretch(), east - MAP.width / 2 / eye.scale / stretch());
    ground.setAttribute("transform", `translate(${x(west)} ${y(north)}) scale(${step * eye.scale * stretch()} ${step * eye.scale})`);
    const seen = sources.filter(inView), visible = stations.filter(inView), size = seen.length > 200 ? 0.6 : 0.9;
    const rays = seen.slice(0, MAP.mostRays).filter(({ item }) => stationAt.has(item.station_id)).map(({ item, lat, lon }) => {
      const to = stationAt.get(item.station_id);
      return svg("path", { class: `ray ${item.findings[0].verdict}`, d: `M${x(lon)} ${y(lat)}L${x(to.lon)} ${y(to.lat)}` });
    });
    const beams = [...visible, ...new Map([...seen].reverse().map((source) => [source.item.row, source])).values()]
      .filter(({ item }) => item.beam);
    const mark = (name, { item, lat, lon }, scale) =>
      shape(name, x(lon), y(lat), scale, { onclick: () => open(item) }, svg("title", {}, described(item)));
    overlay.replaceChildren(svg("g", {}, graticule(), rays, beams.length <= MAP.mostBeams && beams.map(beam),
      [...seen].reverse().map((source) => mark(source.item.findings[0].verdict, source, size)),
      visible.map((station) => mark("station", station, visible.length > 40 ? 0.55 : 0.9)), names(visible),
      current && svg("circle", { class: "current", cx: x(current.lon), cy: y(current.lat), r: 11 })));
    byId("beams-note").textContent = beams.length > MAP.mostBeams ? "Zoom in to see the beams."
      : beams.length ? "A wedge shows the direction of an antenna's beam." : "";
  }

  function resize() {
    const before = MAP.width;
    MAP.width = Math.max(node.clientWidth, 280);
    MAP.height = Math.round(within(0.64 * MAP.width, 300, 640));
    node.setAttribute("viewBox", `0 0 ${MAP.width} ${MAP.height}`);
    return MAP.width !== before;
  }

  const zoom = (factor) => { eye.scale *= factor; draw(); };
  function pan(right, up) {
    eye.lon += right / eye.scale / stretch();
    eye.lat += up / eye.scale;
    draw();
  }
  const reset = () => fit([...stations, ...sources].filter(({ item }) => !byId("zoom-to").value || item.station_id === byId("zoom-to").value));
  function choose(by) {
    const marks = [...sources, ...stations];
    current = marks.at(current ? (marks.indexOf(current) + by) % marks.length : Math.min(by, 0));
    if (!inView(current)) Object.assign(eye, { lat: current.lat, lon: current.lon });
    byId("map-status").textContent = described(current.item);
    draw();
  }
  const keys = {
    ArrowLeft: () => pan(-MAP.panStep, 0), ArrowRight: () => pan(MAP.panStep, 0),
    ArrowUp: () => pan(0, MAP.panStep), ArrowDown: () => pan(0, -MAP.panStep),
    "+": () => zoom(2), "=": () => zoom(2), "-": () => zoom(0.5), Home: reset,
    n: () => choose(1), p: () => choose(-1), Enter: () => current && open(current.item),
  };

  node.addEventListener("keydown", (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (!Object.hasOwn(keys, key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[key]();
  });
  node.addEventListener("pointermove", (event) => {
    if (event.buttons === 1 && !event.target.matches("use")) pan(-event.movementX, event.movementY);
  });
  byId("zoom-in").addEventListener("click", () => zoom(2));
  byId("zoom-out").addEventListener("click", () => zoom(0.5));
  byId("zoom-to").append(...stations.map(({ item }) => html("option", { value: item.station_id }, item.station_id)));
  byId("zoom-to").addEventListener("input", reset);
  byId("widen").addEventListener("click", ({ target }) => {
    const height = MAP.height;
    target.setAttribute("aria-pressed", node.closest(".overview").classList.toggle("wide-map"));
    resize();
    zoom(MAP.height / height);
    byId("where").scrollIntoView({ block: "nearest" });
  });
  addEventListener("resize", () => resize() && draw());
  resize();
  reset();
}

if (DATA.map) startMap(byId("map"), DATA.map);
