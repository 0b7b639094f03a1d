// The dialogue behind each "Map as…" button.

import { post, words } from "./pages.js";

const TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const USUAL = ["title", "creator", "contributor", "date", "publisher", "subject", "place", "abstract", "note", "url"];
const dialog = document.getElementById("map-as");
const form = dialog.querySelector("form");
const { target, field, value, named, cancel } = form.elements;
const problem = dialog.querySelector("[role=alert]");

let property;
let before;

/** The editor has its own way to write, since it may hold keystrokes that are not sent yet. */
export const mapping = {
  async write(choice) {
    const answer = await post("/drafts", { choice, revisions: {} });
    if (answer.line) location.assign(`/?${new URLSearchParams({ part: "xslt", line: answer.line, iri: property.iri })}`);
    return answer;
  },
};

function group(label, options) {
  const element = Object.assign(document.createElement("optgroup"), { label });
  element.append(...options.map(([text, choice]) => new Option(text, choice)));
  return element;
}

async function open(button) {
  property = JSON.parse(button.dataset.map);
  const { kinds, fields } = await words();
  const local = property.path.at(-1).match(/[^/#:]*$/)[0];
  const parts = local.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase().split(/[^\p{L}\d]+/u);
  const stem = parts.join("_").normalize("NFD").replace(/\W/g, "").replace(/^(?=\d|$)/, "own_");
  const own = { str_mv: "a facet", str: "one value", txt_mv: "words to search" };
  const inOrder = [...USUAL.filter((kind) => kinds.includes(kind)), ...kinds.filter((kind) => !USUAL.includes(kind))];
  before = parts.join(" ").replace(/^./, (letter) => letter.toUpperCase());
  target.replaceChildren(
    group("A kind of fact", inOrder.map((kind) => [kind, `fact:${kind}`])),
    group("A field of your own", Object.entries(own).map(([end, use]) => [`${stem}_${end} (${use})`, `field:${stem}_${end}`])),
    group("A field of the core, in place of what it has", fields.map((name) => [name, `field:${name}`])),
  );
  const isClass = property.path.at(-1) === TYPE;
  target.value = isClass && fields.includes("format") ? "field:format" : `field:${stem}_str_mv`;
  value.value = isClass ? "ending" : "label";
  value.parentElement.hidden = !/^[a-z][\w+.-]*:\S+$/i.test(property.example);
  named.checked = false;
  named.nextElementSibling.textContent = `Put “${before}” in front of each value`;
  dialog.querySelector("h2 code").textContent = property.name;
  document.getElementById("map-example").textContent = property.example && `Such as: ${property.example}`;
  problem.hidden = true;
  showTarget();
  dialog.showModal();
}

function showTarget() {
  const [sort, name] = target.value.split(":");
  field.parentElement.hidden = named.parentElement.hidden = sort === "fact";
  field.value = name;
}

target.addEventListener("change", showTarget);
cancel.addEventListener("click", () => dialog.close());
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const [sort, kind] = target.value.split(":");
  const own = { field: field.value.trim(), before: named.checked ? `${before} ` : "" };
  const { path, example } = property;
  const answer = await mapping.write({ path, example, value: value.value, ...(sort === "fact" ? { kind } : own) });
  problem.hidden = Boolean(answer.line);
  problem.textContent = answer.line ? "" : (answer.error?.message ?? answer.message);
  if (answer.line) dialog.close();
});
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-map]");
  if (button) open(button);
});
