// A small highlighter. Each named group of a language's pattern is a class in editor.css.

const pattern = (...parts) => new RegExp(parts.map((part) => part.source).join("|"), "gu");

const LANGUAGES = {
  xml: pattern(
    /(?<comment><!--[^]*?(?:-->|$)|<\?[^]*?\?>)/u,
    /(?<keyword><\/?xsl:[\w-]+)/u,
    /(?<name><\/?[\p{L}_][\p{L}\d_.:-]*)/u,
    /(?<variable>[\w.:-]{1,99})(?=\s*=\s*["'])/u,
    /(?<string>(?<==\s?)(?:"[^"<]*"|'[^'<]*'))/u,
    /(?<mark>\/?>)/u,
  ),
  sparql: pattern(
    /(?<name><[^\s<>"{}]*>|(?:\p{L}[\p{L}\d_.-]{0,99})?:[\p{L}\d_-]*)/u,
    /(?<comment>#.*)/u,
    /(?<string>"""[^]*?"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/u,
    /(?<variable>[?$][\p{L}\d_]+)/u,
    /(?<keyword>\b[A-Za-z_]+\b)/u,
  ),
  toml: pattern(/(?<string>"(?:[^"\\\n]|\\.)*"|'[^'\n]*')/u, /(?<comment>#.*)/u, /(?<keyword>(?<=^|\n)\[[\w-]+\])/u),
  json: pattern(
    /(?<keyword>"@\w+")/u,
    /(?<name>"(?:[^"\\\n]|\\.)*")(?=\s*:)/u,
    /(?<string>"(?:[^"\\\n]|\\.)*")/u,
    /(?<variable>\b(?:true|false|null|\d[\d.]*)\b)/u,
  ),
};

function* pieces(text, language) {
  let end = 0;
  for (const match of text.matchAll(LANGUAGES[language])) {
    yield [text.slice(end, match.index), null];
    yield [match[0], Object.keys(match.groups).find((kind) => match.groups[kind] !== undefined)];
    end = match.index + match[0].length;
  }
  yield [text.slice(end), null];
}

/** Fill an element with the text, one child a line. The text never passes through HTML. */
export function highlight(element, text, language) {
  const lines = [document.createElement("div")];
  for (const [piece, kind] of pieces(text, language)) {
    piece.split("\n").forEach((part, index) => {
      if (index) lines.push(document.createElement("div"));
      if (!part) return;
      const span = kind && Object.assign(document.createElement("span"), { className: kind, textContent: part });
      lines.at(-1).append(span ?? part);
    });
  }
  // Lines that are the same stay in place, which spares the browser laying them out again.
  const old = [...element.children];
  if (!old.length) element.textContent = "";
  let first = 0;
  while (first < lines.length && old[first]?.isEqualNode(lines[first])) first++;
  while (Math.min(old.length, lines.length) > first && old.at(-1).isEqualNode(lines.at(-1))) old.pop(), lines.pop();
  old.slice(first).forEach((line) => line.remove());
  const following = element.children[first] ?? null;
  lines.slice(first).forEach((line) => element.insertBefore(line, following));
}
