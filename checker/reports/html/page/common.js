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
