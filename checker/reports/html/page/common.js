// Building blocks. Text always enters the page as a text node, never as markup.
const DATA = JSON.parse(document.getElementById("data").textContent);
const VERDICTS = ["violation", "contributes", "study", "unassessed", "pass"];
const byId = (id) => document.getElementById(id);
document.body.classList.add("live");

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat(3).filter((child) => child != null && child !== false));
  return node;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const fixed = (value, digits = 1) => (value == null ? "" : value.toFixed(digits).replace("-", "−"));
const signed = (value, digits = 1) => (value > 0 ? "+" : "") + fixed(value, digits);
const plain = (value) => (value == null ? "" : String(+value.toPrecision(10)).replace("-", "−"));
const thousands = (count) => count.toLocaleString("en");
const width = (khz) => (khz >= 1e3 ? `${plain(khz / 1e3)} MHz` : khz >= 1 ? `${plain(khz)} kHz` : `${plain(khz * 1e3)} Hz`);
const range = (low, high) => `${plain(+low.toFixed(6))}–${plain(+high.toFixed(6))} MHz`;
const clipped = (text, length) => (text.length > length ? text.slice(0, length - 1) + "…" : text);

const shape = (name, x, y, scale = 1, attributes = {}, ...children) =>
  svg("use", { href: `#${name}`, class: name, transform: `translate(${x} ${y}) scale(${scale})`, ...attributes }, children);

const badge = (verdict) =>
  html("span", { class: `verdict ${verdict}` },
    svg("svg", { viewBox: "-7 -7 14 14", "aria-hidden": true }, shape(verdict, 0, 0)), verdict);

// Round values from low to high, about `count` of them.
function ticks(low, high, count) {
  const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const values = [];
  for (let n = Math.ceil(low / step - 1e-9); n * step <= high + step * 1e-9; n++) values.push(n * step + 0);
  return values;
}

const STATIONS = new Map(DATA.stations.map((station) => [station.station_id, station]));
const receiverOf = (pair) => STATIONS.get(pair.station_id)?.receivers.find((entry) => entry.rule_id === pair.rule_id);

const criterionWords = ({ criterion, percent }) =>
  criterion !== "interpolated" ? criterion : DATA.interpolated + (percent == null ? "" : `, at ${plain(percent)}\u00a0%`);
const wordsOf = (finding) => (finding.assumptions ?? "").split(";").filter(Boolean);
const isNamed = ({ verdict }) => VERDICTS.indexOf(verdict) < 3;
const counted = (count, noun) => `${thousands(count)} ${noun}${count === 1 ? "" : "s"}`;

// What people call an assignment, besides its id.
const otherNames = ({ assignment_id: id, name, licence }) =>
  [name !== id && name, licence && licence !== id && licence !== name && `licence ${licence}`]
    .filter(Boolean).map((text) => clipped(text, 80)).join(", ");
const fullName = (row) => [clipped(row.assignment_id ?? "no id", 80), otherNames(row)].filter(Boolean).join(", ");
const nameCell = (row, id = clipped(row.assignment_id ?? "", 80)) => [id, otherNames(row) && html("small", { class: "names" }, otherNames(row))];

// `numeric` holds the indices of the columns of numbers.
function smallTable(titles, numeric, rows) {
  const cells = (tag, row) => html("tr", {}, row.map((cell, index) => html(tag, { class: numeric.includes(index) ? "n" : null }, cell)));
  return rows.length > 0 && html("table", { class: "small" },
    html("thead", {}, cells("th", titles)), html("tbody", {}, rows.map((row) => cells("td", row))));
}

// Places labels in a drawing. Each takes the first of its [x, y] centres that is free, or is left out.
function labeller(left, right, top, bottom) {
  const taken = [];
  function label(text, spots, style = "label") {
    const half = 3.5 * text.length + 2;
    const spot = spots(half).map(([x, y]) => ({ x, y, half })).find(({ x, y }) =>
      x - half >= left && x + half <= right && y - 9 >= top && y <= bottom &&
      !taken.some((other) => Math.abs(other.y - y) < 12 && Math.abs(other.x - x) < other.half + half));
    return spot && taken.push(spot) && svg("text", { class: style, x: spot.x, y: spot.y, "text-anchor": "middle" }, text);
  }
  label.avoid = (x, y, half = 6) => taken.push({ x, y: y + 4, half });
  return label;
}
