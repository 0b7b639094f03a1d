// The record beside the editor.

import { highlight } from "./highlight.js";
import { post } from "./pages.js";
import { Tabs } from "./widgets.js";

const ADVICE_PAUSE = 400; // milliseconds; it takes many trials, which would hold up the next preview
const byId = (id) => document.getElementById(id);

export class Preview {
  wanted = "";
  shown = null; // the record on show, with its neighbours
  lastListed = null; // its IRI, if the enumeration has it
  filledWith = new Map();
  round = 0;
  isBusy = false;
  beforehand = async () => {};

  constructor(showFaults, say) {
    this.showFaults = showFaults;
    new Tabs(byId("record").querySelector("[role=tablist]")).open(null, "fields");
    byId("previous").addEventListener("click", () => this.show(this.shown?.previous ?? ""));
    byId("next").addEventListener("click", () => this.show(this.shown?.next ?? ""));
    byId("record").querySelector("form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.show(byId("iri").value);
    });
    byId("keep").addEventListener("click", async () => {
      await this.beforehand();
      const answer = await this.ask("/case");
      say(answer.error?.message ?? answer.message, Boolean(answer.error));
    });
  }

  async show(iri) {
    this.wanted = byId("iri").value = iri;
    this.round++; // an answer that is under way is about another record
    await this.beforehand();
    this.refresh();
  }

  ask(path) {
    // A record that the enumeration has dropped gives way to another. One that she asked for by name stays.
    const mustBeListed = this.wanted === this.lastListed;
    return post(path, { iri: this.wanted, must_be_listed: mustBeListed, revisions: {} });
  }

  async refresh() {
    const round = ++this.round;
    if (this.isBusy) return;
    this.isBusy = true;
    byId("result").setAttribute("aria-busy", true);
    const answer = await this.ask("/preview");
    this.isBusy = false;
    if (round !== this.round) return this.refresh();
    byId("result").removeAttribute("aria-busy");
    // After an error, the last good result of the same record stays.
    const { error, record, hints = [] } = answer;
    const isKept = Boolean(error && this.shown?.isGood && (!record || record.iri === this.shown.iri));
    if (record && !isKept) this.showRecord(answer);
    if (!this.shown) byId("card").innerHTML = '<p class="quiet">A record will show here once the error is mended.</p>';
    byId("result").classList.toggle("outdated", isKept);
    byId("keep").disabled = Boolean(error) || !record.isListed;
    this.showFaults(error, hints);
    if (!error) setTimeout(() => this.advise(round, hints), ADVICE_PAUSE);
  }

  async advise(round, hints) {
    const answer = round === this.round && (await this.ask("/advice"));
    if (round !== this.round || answer.error) return;
    if (this.filledWith.get("unmapped") !== answer.html) byId("unmapped").innerHTML = answer.html; // escaped by the server
    this.filledWith.set("unmapped", answer.html);
    if (answer.hints.length) this.showFaults(null, [...hints, ...answer.hints]);
  }

  /** A view that has not changed is left alone, which is quicker and keeps its place. */
  fill(piece) {
    const name = piece.dataset.fills;
    if (this.filledWith.get(name) === piece.innerHTML) return;
    this.filledWith.set(name, piece.innerHTML);
    for (const code of piece.querySelectorAll("[data-language]")) highlight(code, code.textContent, code.dataset.language);
    byId(name).replaceChildren(...piece.childNodes);
  }

  showRecord({ record, position, html, error }) {
    const isSame = record.iri === this.shown?.iri;
    const before = isSame && this.shown.isGood ? fieldTexts() : null;
    const parsed = Object.assign(document.createElement("template"), { innerHTML: html }); // escaped by the server
    [...parsed.content.children].forEach((piece) => this.fill(piece));
    if (!isSame) {
      byId("unmapped").replaceChildren();
      this.filledWith.delete("unmapped");
    }
    const fresh = [...fieldTexts()].filter(([name, [, text]]) => before && before.get(name)?.[1] !== text);
    fresh.forEach(([, [row]]) => row.classList.add("fresh"));
    if (fresh.length) byId("fields").scrollTop = fresh[0][1][0].offsetTop - 60;
    this.shown = { ...record, isGood: !error };
    this.wanted = record.iri;
    if (document.activeElement !== byId("iri")) byId("iri").value = record.iri;
    byId("position").textContent = position;
    byId("previous").disabled = byId("next").disabled = !record.next;
    this.lastListed = record.isListed ? record.iri : null;
    sessionStorage.setItem("iri", record.iri);
    sessionStorage.setItem("listed", this.lastListed);
    history.replaceState(null, "", `/?${new URLSearchParams({ iri: record.iri })}`);
  }
}

function fieldTexts() {
  const rows = [...byId("fields").querySelectorAll("[data-field]")];
  return new Map(rows.map((row) => [row.dataset.field, [row, row.textContent]]));
}
