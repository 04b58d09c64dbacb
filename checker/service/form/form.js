"use strict";
const byId = (id) => document.getElementById(id);
const form = byId("candidate");
const WORDS = JSON.parse(byId("words").textContent);
let checked = null; // the candidate whose result is shown

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function entered() {
  return Object.fromEntries([...new FormData(form)].filter(([, value]) => value.trim()));
}

async function post(route, candidate) {
  const headers = { "Content-Type": "application/json" };
  if (byId("token")) headers.Authorization = `Bearer ${byId("token").value.trim()}`;
  const body = JSON.stringify({ candidates: [candidate] });
  const response = await fetch(route, { method: "POST", headers, body }).catch(() => {
    throw new Error("The service cannot be reached.");
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({}));
  throw new Error(refusal.detail || `The service answered with status ${response.status}.`);
}

// The form is locked meanwhile, so that a result always belongs to the values that are shown.
async function whileBusy(message, work) {
  const lock = (locked) => document.querySelectorAll("button, fieldset").forEach((each) => (each.disabled = locked));
  lock(true);
  byId("busy").textContent = message;
  byId("error").hidden = true;
  try {
    await work();
  } catch (error) {
    Object.assign(byId("error"), { textContent: error.message, hidden: false }).scrollIntoView({ block: "nearest" });
  }
  byId("busy").textContent = "";
  lock(false);
}

function fill(id, children) {
  byId(id).replaceChildren(...children);
  byId(id).closest("div").hidden = children.length === 0;
}

function findingRow(found) {
  const margin = found.margin_db === null ? "" : found.margin_db.toFixed(2).replace("-", "−");
  const name = found.criterion === "interpolated" ? WORDS.interpolated : found.criterion;
  const criterion = found.percent ? `${name}, ${found.percent}\u00a0%` : name;
  const cells = [found.station_id ?? "(none)", criterion, found.source, margin, found.verdict];
  return element("tr", ...cells.map((text) => element("td", text)));
}

function show({ results: [result], warnings, complete }) {
  byId("outcome").className = complete ? result.verdict : "";
  byId("verdict").textContent = `${result.assignment_id ?? "Verdict"}: ${result.verdict}`;
  const caution = complete ? "" : " The register is incomplete or out of date: see the notes.";
  byId("conclusion").textContent = WORDS.conclusions[result.verdict] + caution;
  byId("reason").textContent = `Reason: ${result.reason}.`;
  fill("remedies", result.remedies.map((remedy) => element("li", remedy.text)));
  fill("notes", [...result.notes, ...warnings].map((text) => element("li", text)));
  fill("findings", result.findings.map(findingRow));
  for (const id of ["letter", "print", "save"]) byId(id).hidden = true;
  byId("result").hidden = false;
  byId("result").focus();
}

form.addEventListener("input", () => (byId("result").hidden = true));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  checked = entered();
  byId("result").hidden = true;
  whileBusy("Checking. The search for remedies can take some seconds.", async () => {
    show(await (await post("v1/check", checked)).json());
  });
});
byId("write").addEventListener("click", () =>
  whileBusy("Writing the letter.", async () => {
    const letter = await (await post("v1/letter", checked)).blob();
    URL.revokeObjectURL(byId("save").href);
    byId("save").href = URL.createObjectURL(letter);
    byId("letter").srcdoc = await letter.text();
    for (const id of ["letter", "print", "save"]) byId(id).hidden = false;
    byId("write").scrollIntoView();
  }),
);
byId("print").addEventListener("click", () => byId("letter").contentWindow.print());
