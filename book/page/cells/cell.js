// One cell that can run: its code, which becomes an editor, its buttons and its output.
import { element } from "../element.js";
import { part } from "../runtime/client.js";
import { storedEdit, storeEdit } from "./edits.js";
import { Output } from "./output.js";

const KEYS = "Shift+Enter runs it, and Escape leaves it.";

// Counts the characters before a click.
function placeOfClick(code, { clientX, clientY }) {
  const caret = document.caretPositionFromPoint?.(clientX, clientY);
  if (!caret || !code.contains(caret.offsetNode)) return 0;
  const before = new Range();
  before.setStart(code, 0);
  before.setEnd(caret.offsetNode, caret.offset);
  return before.toString().length;
}

export class Cell {
  #editor = null; // a promise, from the first click on
  #buttons = {};

  // It calls run() and stop() for its buttons.
  constructor(root, original, { run, stop }) {
    this.root = root;
    this.id = root.dataset.cell;
    this.source = this.original = original;
    this.output = new Output(root);
    this.input = root.querySelector(".cell_input");
    this.status = element("span", { role: "status" });
    this.run = () => void run(this);
    const reset = () => {
      if (root.ariaBusy === "true") stop();
      this.#reset();
    };
    const actions = { Edit: () => this.#edit(0), Reset: reset, Stop: stop, Run: this.run };
    for (const [name, onclick] of Object.entries(actions)) this.#buttons[name] = element("button", { type: "button", onclick }, name);
    this.bar = element("div", { className: "cell-bar" }, this.status, ...Object.values(this.#buttons));
    this.input.after(this.bar);
    const code = this.input.querySelector("pre");
    code.addEventListener("click", (event) => getSelection().isCollapsed && this.#edit(placeOfClick(code, event)));
    this.#takeUp(storedEdit(this.id));
    this.refresh();
  }

  say(...words) {
    this.status.replaceChildren(...words);
  }

  set busy(isBusy) {
    this.root.ariaBusy = isBusy;
    this.refresh();
  }

  // Shows the buttons that apply. One that goes hands its focus to Run.
  refresh() {
    const { Edit, Reset, Stop, Run } = this.#buttons;
    const focused = document.activeElement;
    Edit.hidden = Boolean(this.#editor);
    Stop.hidden = this.root.ariaBusy !== "true";
    Reset.hidden = !this.#editor && !this.root.querySelector(".yours, .earlier");
    if ([Edit, Reset, Stop].includes(focused) && focused.hidden) Run.focus();
  }

  #takeUp(edit) {
    if (!edit || edit.source === this.original) return;
    const apply = async () => {
      this.root.querySelector(".earlier")?.remove();
      this.#changed(edit.source);
      this.root.querySelector("details")?.setAttribute("open", "");
      (await this.#open())?.write(edit.source);
      if (this.root.ariaBusy !== "true") this.say("This is your edit. Until you run it, any output below is the book's.");
    };
    if (edit.original === this.original) return void apply();
    const use = element("button", { type: "button", onclick: apply }, "Use my version");
    const words = "The book has changed this cell since you edited it, so it shows the book's new code. Yours was: ";
    this.bar.after(element("div", { className: "earlier" }, element("p", {}, words, use), element("pre", {}, edit.source)));
  }

  #changed(source) {
    this.source = source;
    this.root.querySelector(".earlier")?.remove();
    if (!storeEdit(this.id, this.original, source)) this.say("This browser will not keep your edit after a reload.");
    else if (source !== this.original) this.say(`Edited, and not yet run. ${KEYS}`);
  }

  #open() {
    this.#editor ??= part("editor.js").then(
      (makeEditor) => {
        const host = element("div", { className: "highlight editing" });
        this.input.append(host);
        const leave = () => this.#buttons.Run.focus();
        return makeEditor(host, this.source, { changed: (source) => this.#changed(source), run: this.run, leave });
      },
      () => {
        this.#editor = null;
        this.say("The editor's download failed. Press Edit to try again.");
        this.refresh();
      },
    );
    this.refresh();
    return this.#editor;
  }

  async #edit(place) {
    this.say(KEYS);
    (await this.#open())?.focus(place);
  }

  // The editor stays, so that its own undo can take a Reset back.
  async #reset() {
    const wasEdited = this.source !== this.original;
    this.#changed(this.original);
    this.output.restore();
    if (wasEdited) (await this.#editor)?.write(this.original);
    this.say(wasEdited ? "The book's code is back. Ctrl+Z in the editor returns to yours." : "");
    this.refresh();
  }
}
