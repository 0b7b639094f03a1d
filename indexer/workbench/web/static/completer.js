// Completing the data's terms, the kinds of fact and the core's fields while she types.

import { words } from "./pages.js";

const MOST = 12;
const NAME = /(?<![\p{L}\d_:$?@/#.-])((?:\p{L}[\p{L}\d_.-]*)?:[\p{L}\d_.-]*|\p{L}[\p{L}\d_-]{2,})$/u;
const STEP = /(?<![\p{L}\d_:$@.-])(\p{L}[\p{L}\d_.-]*(?::[\p{L}\d_.-]*)?)$/u;
const DECLARATIONS = { xml: /xmlns:([\w.-]+)\s*=\s*["']([^"']*)/g, sparql: /PREFIX\s+([\w.-]*):\s*<([^>]*)>/gi };

/** What is being typed at the caret, and what it may become. */
function offers(language, text, caret, known) {
  const before = text.slice(Math.max(caret - 500, 0), caret);
  const plain = (typed, names) => ({ typed, found: names.filter((name) => name.includes(typed)).map((name) => ({ name })) });
  let match;
  if (language === "xml") {
    if ((match = before.match(/:fact\(\s*'([\w-]*)$/))) return plain(match[1], known.kinds);
    if ((match = before.match(/<field\s+name=["']([\w-]*)$/))) return plain(match[1], known.fields);
    match = /\s(?:select|match|test|use)="[^"']*(?:'[^']*'[^"']*)*$/.test(before) && before.match(STEP);
  } else if (language === "sparql" && !/(?:^|\n)\s*PREFIX[^\n]*$|[#"<][^\n>"]*$/i.test(before)) {
    match = before.match(NAME);
  }
  if (!match || match[1].length < 2) return null;
  const declared = new Map([...text.matchAll(DECLARATIONS[language])].map(([, prefix, iri]) => [iri, prefix]));
  const terms = language === "xml" ? known.properties : [...known.properties, ...known.classes];
  const typed = match[1];
  const fits = ({ name, local }) => name.startsWith(typed) || local.toLowerCase().startsWith(typed.toLowerCase());
  return { typed, found: terms.map((iri) => spelt(iri, language, declared, known.prefixes)).filter(fits) };
}

function spelt(iri, language, declared, usual) {
  const [, namespace, local] = iri.match(/^(.*?)([^/#:]*)$/);
  if (declared.has(namespace)) return { name: `${declared.get(namespace)}:${local}`, local };
  let prefix = usual[namespace] ?? namespace.toLowerCase().match(/([a-z]{3})[^/]*[/#]*$/)?.[1] ?? "own";
  while ([...declared.values()].includes(prefix) || /^x[ms]l/.test(prefix)) prefix = `n${prefix}`;
  const escaped = namespace.replaceAll("&", "&amp;");
  const declaration = language === "xml" ? `\n    xmlns:${prefix}="${escaped}"` : `PREFIX ${prefix}: <${namespace}>\n`;
  return { name: `${prefix}:${local}`, local, declaration };
}

export class Completer {
  found = [];

  constructor(list) {
    this.list = list;
    list.addEventListener("mousedown", (event) => {
      event.preventDefault(); // the editor keeps the focus
      const index = [...list.children].indexOf(event.target);
      if (index >= 0) this.accept(index);
    });
  }

  watch(editor) {
    editor.area.addEventListener("input", (event) => {
      const isTyped = !this.isAccepting && event.inputType === "insertText" && event.data?.length === 1;
      if (isTyped || (this.found.length && event.inputType === "deleteContentBackward")) this.offer(editor);
      else this.close();
    });
    editor.area.addEventListener("keydown", (event) => this.steer(event), { capture: true });
    for (const name of ["blur", "mousedown"]) editor.area.addEventListener(name, () => this.close());
    editor.area.closest(".editor").addEventListener("scroll", () => this.found.length && this.place());
  }

  async offer(editor) {
    const known = await words();
    const { area, part } = editor;
    const { typed, found } = offers(part.language, area.value, area.selectionStart, known) ?? { found: [] };
    if (document.activeElement !== area || found.every(({ name }) => name === typed)) return this.close();
    found.sort((one, other) => other.name.startsWith(typed) - one.name.startsWith(typed));
    Object.assign(this, { editor, typed, found: found.slice(0, MOST) });
    this.list.replaceChildren(
      ...this.found.map(({ name }, index) =>
        Object.assign(document.createElement("li"), { textContent: name, role: "option", id: `completion-${index}` }),
      ),
    );
    this.list.hidden = false;
    this.choose(0);
    this.place();
  }

  place() {
    const caret = this.editor.caretBox();
    const { offsetWidth: width, offsetHeight: height } = this.list;
    this.list.style.left = `${Math.max(Math.min(caret.left, innerWidth - width - 8), 0)}px`;
    this.list.style.top = `${caret.bottom + height < innerHeight ? caret.bottom + 2 : caret.top - height - 2}px`;
  }

  choose(index) {
    this.chosen = (index + this.found.length) % this.found.length;
    [...this.list.children].forEach((item, at) => item.setAttribute("aria-selected", at === this.chosen));
    this.editor.area.setAttribute("aria-activedescendant", `completion-${this.chosen}`);
  }

  steer(event) {
    if (!this.found.length || event.isComposing) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") this.choose(this.chosen + (event.key === "ArrowUp" ? -1 : 1));
    else if (event.key === "Enter" || event.key === "Tab") this.accept(this.chosen);
    else if (event.key === "Escape") this.close();
    else return ["ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key) && this.close();
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  accept(index) {
    const { editor, typed } = this;
    const { name, declaration } = this.found[index];
    let caret = editor.area.selectionStart;
    this.isAccepting = true;
    editor.replace(caret - typed.length, caret, name);
    caret += name.length - typed.length;
    const root = editor.area.value.match(/<[\w.-]+:(?:stylesheet|transform)\b(?:"[^"]*"|'[^']*'|[^>])*/);
    const at = editor.part.language === "sparql" ? 0 : root && root.index + root[0].length;
    if (declaration && at !== null) {
      editor.replace(at, at, declaration);
      editor.area.setSelectionRange(caret + declaration.length, caret + declaration.length);
    }
    this.isAccepting = false;
    this.close();
  }

  close() {
    this.found = [];
    this.list.hidden = true;
    this.editor?.area.removeAttribute("aria-activedescendant");
  }
}
