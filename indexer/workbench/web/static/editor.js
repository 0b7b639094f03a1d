// The editor page: the files, their drafts on the server, and saving.

import { Completer } from "./completer.js";
import { highlight } from "./highlight.js";
import { mapping } from "./map_as.js";
import { post } from "./pages.js";
import { Preview } from "./preview.js";
import { Editor, Tabs } from "./widgets.js";

const PAUSE = 70; // milliseconds without a keystroke before a refresh
const byId = (id) => document.getElementById(id);
const asked = new URLSearchParams(location.search);
const { parts } = JSON.parse(byId("mapping").dataset.state);

const editors = Object.fromEntries(parts.map((part) => [part.key, new Editor(part, edited)]));
const all = Object.values(editors);
const files = new Tabs(byId("mapping").querySelector("[role=tablist]"), () => showState());
const completer = new Completer(byId("completions"));
const preview = new Preview(showFaults, say);

let queue = Promise.resolve();
let timer;

function request() {
  const each = (pick, some = all) => Object.fromEntries(some.map((editor) => [editor.part.key, pick(editor)]));
  return {
    drafts: each((editor) => editor.typed, all.filter((editor) => editor.isUnsent)),
    versions: each((editor) => editor.part.version),
    revisions: each((editor) => editor.part.revision),
  };
}

/** Requests go one after another, so that each knows what the last one did. */
function send(path = "/drafts", more = {}) {
  queue = queue.then(async () => {
    const sent = request();
    const answer = await post(path, { ...sent, ...more });
    if (answer.parts) {
      for (const [key, { text }] of Object.entries(sent.drafts)) editors[key].basis = text;
      for (const part of answer.parts) editors[part.key].take(part);
    }
    const message = answer.error?.message ?? answer.message;
    if (message || answer.parts?.length) showState(message, Boolean(answer.error || answer.failed));
    return answer;
  });
  return queue;
}

async function sendAndShow(path, more) {
  const answer = await send(path, more);
  preview.refresh();
  return answer;
}

function edited() {
  showState();
  clearTimeout(timer);
  timer = setTimeout(sendAndShow, PAUSE);
}

function showState(message, failed = false) {
  const { part, isEdited } = editors[files.current];
  for (const editor of all) {
    byId(`tab-${editor.part.key}`).classList.toggle("edited", editor.isEdited);
    byId(`tab-${editor.part.key}`).classList.toggle("troubled", Boolean(editor.part.conflict || editor.part.problem));
  }
  byId("unsaved").hidden = !all.some((editor) => editor.isEdited);
  byId("save").disabled = !all.some((editor) => editor.isEdited || editor.part.problem);
  byId("discard").disabled = !isEdited;
  byId("undo").hidden = !part.can_undo;
  byId("trouble").hidden = !part.problem;
  byId("trouble").textContent = `${part.name} ${part.problem}`;
  showConflict(part);
  const usual = part.is_builtin ? `This is ${part.name}. Saving makes a copy beside the job file.` : part.name;
  say(message || usual, failed);
}

function say(message, failed = false) {
  byId("status").textContent = message;
  byId("status").classList.toggle("failed", failed);
}

function showConflict(part) {
  const panel = byId("conflict");
  panel.hidden = !part.conflict;
  if (!part.conflict || panel.part === part) return;
  panel.part = part;
  panel.querySelector("b").textContent = part.name;
  panel.querySelectorAll("pre").forEach((version, side) => {
    version.replaceChildren();
    highlight(version, [part.draft, part.text][side], part.language);
    const lines = part.conflict[side].map((number) => version.children[number - 1]);
    lines.forEach((line) => line.classList.add("differs"));
    version.scrollTop = (lines[0]?.offsetTop ?? 0) - 20;
  });
}

function showFaults(error, hints) {
  byId("error").hidden = !error;
  byId("error").querySelector("span").textContent = error?.message ?? "";
  offerLine(byId("error").querySelector("button"), error);
  hints = hints.filter((hint) => hint.message !== error?.message);
  byId("hints").hidden = !hints.length;
  byId("hints").replaceChildren(
    ...hints.map((hint) => {
      const item = Object.assign(document.createElement("li"), { textContent: `${hint.message} ` });
      item.append(offerLine(Object.assign(document.createElement("button"), { textContent: "Go to the line" }), hint));
      return item;
    }),
  );
  const linesIn = (key, faults) => faults.filter((fault) => fault?.key === key && fault.line).map(({ line }) => line);
  for (const [key, editor] of Object.entries(editors)) editor.mark(linesIn(key, [error, ...hints]));
}

function offerLine(button, fault) {
  button.hidden = !(fault?.key && fault.line);
  button.onclick = () => goToLine(fault.key, fault.line);
  return button;
}

function goToLine(key, line) {
  if (key !== files.current) files.select(key);
  editors[key].goTo(line);
}

async function save() {
  await sendAndShow("/save");
  const troubled = all.find((editor) => editor.part.conflict);
  if (troubled && troubled !== editors[files.current]) files.select(troubled.part.key);
}

const act = (action) => sendAndShow("/drafts", { action: [files.current, action] });

mapping.write = async (choice) => {
  const answer = await sendAndShow("/drafts", { choice });
  if (answer.line) setTimeout(() => goToLine("xslt", answer.line)); // once the dialogue has given the focus back
  return answer;
};
preview.beforehand = send;
all.forEach((editor) => completer.watch(editor));
byId("save").addEventListener("click", save);
byId("discard").addEventListener("click", () => act("discard"));
byId("undo").addEventListener("click", () => act("undo"));
for (const button of byId("conflict").querySelectorAll("button")) {
  button.addEventListener("click", () => act(button.dataset.action));
}
addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
addEventListener("focus", () => sendAndShow()); // another tab or program may have changed something

// The next page must find the very last keystrokes on the server.
const isUnsent = () => all.some((editor) => editor.isUnsent);
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a:not([target])");
  if (!link || !isUnsent() || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  await send();
  location.assign(link.href);
});
addEventListener("beforeunload", (event) => {
  if (!isUnsent()) return;
  send();
  event.preventDefault();
});

files.open(asked.get("part"), "frame" in editors ? "frame" : "xslt");
if (Number(asked.get("line"))) goToLine(files.current, Number(asked.get("line")));
const isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
if (isReload || !asked.has("iri")) preview.lastListed = sessionStorage.getItem("listed");
preview.show(asked.get("iri") ?? sessionStorage.getItem("iri") ?? "");
