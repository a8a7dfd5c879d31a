import { indentWithTab } from "@codemirror/commands";
import { cpp } from "@codemirror/lang-cpp";
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, linter } from "@codemirror/lint";
import { Compartment, type Text as Document, type Extension, Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Ending } from "@proofspace/api/portable";
import { DECLARING, RESERVED } from "@proofspace/frontend/tokens";
import { basicSetup } from "codemirror";

const TYPES = ["int", "nat", "bool"];

const prog = StreamLanguage.define({
  languageData: { commentTokens: { line: "//" } },
  token(stream) {
    if (stream.match(/^(#|\/\/).*/)) return "comment";
    if (stream.match(/^\d+/)) return "number";
    if (stream.match(/^@\w+/)) return "labelName";
    if (!stream.match(/^\w+/)) stream.next();
    const word = stream.current();
    return RESERVED.has(word) || DECLARING.has(word) ? "keyword" : TYPES.includes(word) ? "typeName" : null;
  },
});

function languageOf(name: string): Extension {
  return /\.[ci]$/.test(name) ? cpp() : name.endsWith(".prog") ? prog : [];
}

/** Underlines the word at the fault's place. */
function diagnosticsOf(fault: Ending | undefined, text: Document): Diagnostic[] {
  if (!fault) return [];
  const unsupported = fault.kind === "ended" && /:(\d+):(\d+): (unsupported.*)/s.exec(fault.reason?.text ?? "");
  const [, line = 1, column = 1, message = ""] =
    fault.kind === "refused" ? [undefined, fault.place?.line, fault.place?.column, fault.problem] : unsupported || [];
  const row = text.line(Math.min(Number(line), text.lines));
  const from = Math.min(row.from + Number(column) - 1, row.to);
  const to = from + (/^(\w+|\S)/.exec(text.sliceString(from, row.to))?.[0].length ?? 0);
  return [{ from, to, message, severity: unsupported ? "warning" : "error" }];
}

interface Hooks {
  /** The fault of the text as it now is, if it has one. */
  read(): Promise<Ending | undefined>;
  changed(): void;
  prove(): void;
}

export class Editor {
  private readonly language = new Compartment();
  private readonly view: EditorView;

  constructor(
    parent: HTMLElement,
    private readonly hooks: Hooks,
  ) {
    const prove = () => {
      hooks.prove();
      return true;
    };
    this.view = new EditorView({
      parent,
      extensions: [
        basicSetup,
        Prec.high(keymap.of([{ key: "Mod-Enter", run: prove }, indentWithTab])),
        EditorView.lineWrapping,
        syntaxHighlighting(classHighlighter),
        this.language.of([]),
        EditorView.contentAttributes.of({ "aria-label": "The program" }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && hooks.changed()),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** The file's name decides how it is coloured and read. */
  rename(name: string): void {
    const faults = linter(async ({ state }) => diagnosticsOf(await this.hooks.read(), state.doc), { delay: 300 });
    this.view.dispatch({ effects: this.language.reconfigure([languageOf(name), faults]) });
  }
}
