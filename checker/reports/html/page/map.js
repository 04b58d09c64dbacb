// The map: equirectangular, true to scale at the latitude of the view's centre.
const MAP = { width: 600, height: 380, kmPerDegree: 111.2, mostRays: 300 };

function startMap(node, { box, step, land, rivers, borders }) {
  const [west, south, east, north] = box;
  const place = (item) => ({ item, lat: item.latitude_deg, lon: west + ((((item.longitude_deg - west) % 360) + 360) % 360) });
  const stations = DATA.stations.filter((station) => station.on_map).map(place);
  const sources = DATA.pairs.filter((pair) => pair.on_map).map(place);
  const stationAt = new Map(stations.map((station) => [station.item.station_id, station]));
  const ground = svg("g", {}, svg("rect", { class: "sea", width: (east - west) / step, height: (north - south) / step }),
    Object.entries({ land, rivers, borders }).map(([name, d]) => svg("path", { class: name, d })));
  const overlay = svg("g");
  filled(node, { viewBox: `0 0 ${MAP.width} ${MAP.height}` }, [ground, overlay]);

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
    const least = points.length > 1 ? 0.2 : 2;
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
    const taken = [];
    return visible.slice(0, 12).map(({ item, lat, lon }) => {
      const text = clipped(item.station_id, 24), length = 7.5 * text.length;
      const spot = [[10, 4], [-10 - length, 4], [-length / 2, -11], [-length / 2, 20]]
        .map(([right, down]) => ({ left: x(lon) + right, base: y(lat) + down, length }))
        .find(({ left, base }) => left > 0 && left + length < MAP.width &&
          !taken.some((other) => Math.abs(other.base - base) < 13 && left < other.left + other.length && other.left < left + length));
      return spot && taken.push(spot) && svg("text", { class: "label", x: spot.left + length / 2, y: spot.base, "text-anchor": "middle" }, text);
    });
  }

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
    const marks = seen.reverse().map(({ item, lat, lon }) =>
      shape(item.findings[0].verdict, x(lon), y(lat), size, { onclick: () => showFindings({ pair: item }) },
        svg("title", {}, `${item.assignment_id} at ${item.station_id}: ${item.findings[0].verdict}`)));
    const sites = visible.map(({ item, lat, lon }) =>
      shape("station", x(lon), y(lat), visible.length > 40 ? 0.55 : 0.9, { onclick: () => showStation(DATA.stations.indexOf(item)) },
        svg("title", {}, `${item.station_id}: ${item.verdict}`)));
    overlay.replaceChildren(svg("g", {}, graticule(), rays, marks, sites, names(visible)));
  }

  node.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1 || event.target.matches("use")) return;
    const degrees = MAP.width / node.clientWidth / eye.scale;
    eye.lon -= (event.movementX * degrees) / stretch();
    eye.lat += event.movementY * degrees;
    draw();
  });
  byId("zoom-in").addEventListener("click", () => { eye.scale *= 2; draw(); });
  byId("zoom-out").addEventListener("click", () => { eye.scale /= 2; draw(); });
  byId("zoom-to").append(...stations.map(({ item }) => html("option", { value: item.station_id }, item.station_id)));
  byId("zoom-to").addEventListener("input", ({ target }) =>
    fit([...stations, ...sources].filter(({ item }) => !target.value || item.station_id === target.value)));
  fit([...stations, ...sources]);
}

if (DATA.map) startMap(byId("map"), DATA.map);
