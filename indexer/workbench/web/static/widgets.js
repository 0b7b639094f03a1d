// Tabs, and a text area laid over its own highlighted copy.

import { highlight } from "./highlight.js";

export class Tabs {
  constructor(list, onSelect = () => {}) {
    this.tabs = [...list.querySelectorAll("[role=tab]")];
    this.memory = list.ariaLabel;
    this.onSelect = onSelect;
    this.tabs.forEach((tab, index) => {
      tab.addEventListener("click", () => this.select(Tabs.key(tab)));
      tab.addEventListener("keydown", (event) => {
        const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
        if (to === undefined || event.altKey) return;
        event.preventDefault();
        const other = this.tabs.at(to % this.tabs.length);
        other.focus();
        other.click();
      });
    });
  }

  static key(tab) {
    return tab.getAttribute("aria-controls");
  }

  /** Select the tab that is asked for, else the one last used, else the usual one. */
  open(asked, usual) {
    const keys = this.tabs.map(Tabs.key);
    this.select([asked, sessionStorage.getItem(this.memory), usual].find((key) => keys.includes(key)));
  }

  select(key) {
    this.current = key;
    sessionStorage.setItem(this.memory, key);
    for (const tab of this.tabs) {
      const isChosen = Tabs.key(tab) === key;
      tab.setAttribute("aria-selected", isChosen);
      tab.tabIndex = isChosen ? 0 : -1;
      document.getElementById(Tabs.key(tab)).hidden = !isChosen;
    }
    this.onSelect();
  }
}

export class Editor {
  faultyLines = [];

  constructor(part, onInput) {
    const panel = document.getElementById(part.key);
    this.area = panel.querySelector("textarea");
    this.copy = panel.querySelector("pre");
    this.basis = this.area.value; // the text that the server is known to have
    this.take(part);
    this.area.addEventListener("input", () => {
      this.paint();
      onInput();
    });
    this.area.addEventListener("keydown", (event) => this.keepIndent(event));
  }

  /** What she has typed meanwhile stays, and the server joins it with the rest. */
  take(part) {
    this.part = part;
    if (this.isUnsent) return;
    this.version = part.version;
    this.basis = part.draft ?? part.text;
    if (this.area.value !== this.basis) {
      const caret = this.area.selectionStart;
      this.area.value = this.basis;
      this.area.setSelectionRange(caret, caret);
    }
    this.paint();
  }

  get isEdited() {
    return this.area.value !== this.part.text;
  }

  get isUnsent() {
    return this.area.value !== this.basis;
  }

  get typed() {
    return { text: this.area.value, version: this.version, basis: this.basis };
  }

  paint() {
    highlight(this.copy, this.area.value, this.part.language);
    this.area.scrollTo(0, 0); // it may have scrolled by itself before its copy grew
    this.mark(this.faultyLines);
  }

  mark(lines) {
    this.faultyLines = lines;
    this.copy.querySelectorAll(".faulty").forEach((line) => line.removeAttribute("class"));
    lines.forEach((number) => this.line(number)?.classList.add("faulty"));
    this.area.setAttribute("aria-invalid", lines.length > 0);
  }

  /** Where the last character before the caret is on the screen. */
  caretBox() {
    const lines = this.area.value.slice(0, this.area.selectionStart).split("\n");
    const texts = document.createTreeWalker(this.line(lines.length), NodeFilter.SHOW_TEXT);
    const range = document.createRange();
    range.selectNode(this.line(lines.length));
    for (let rest = lines.at(-1).length; rest > 0 && texts.nextNode(); rest -= texts.currentNode.length) {
      const end = Math.min(rest, texts.currentNode.length);
      range.setStart(texts.currentNode, end - 1);
      range.setEnd(texts.currentNode, end);
    }
    return range.getBoundingClientRect();
  }

  /** Unlike setting the value, this can be undone. */
  replace(start, end, text) {
    this.area.setSelectionRange(start, end);
    document.execCommand("insertText", false, text);
  }

  line(number) {
    return number ? this.copy.children[Math.min(number, this.copy.children.length) - 1] : undefined;
  }

  goTo(number) {
    const start = this.area.value.split("\n").slice(0, number - 1).join("\n").length + (number > 1);
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(start, start);
    this.line(number)?.scrollIntoView({ block: "center" });
  }

  // Tab is left alone, so that the keyboard can leave the editor.
  keepIndent(event) {
    if (event.key !== "Enter" || event.isComposing || event.ctrlKey || event.metaKey) return;
    const before = this.area.value.slice(0, this.area.selectionStart);
    const indent = before.slice(before.lastIndexOf("\n") + 1).match(/^[ \t]*/)[0];
    if (!indent) return;
    event.preventDefault();
    this.replace(this.area.selectionStart, this.area.selectionEnd, `\n${indent}`);
  }
}
