// A cell's output: the book's, or the reader's in its place.
import "../../../alloclib/views/web/host.js";
import { element } from "../element.js";

export class Output {
  #stored = null; // the book's, while the reader's is shown

  constructor(cell) {
    this.box = cell.querySelector(".cell_output") ?? cell.appendChild(element("div", { className: "cell_output" }));
    this.box.dataset.output = "";
  }

  get isEmpty() {
    return !this.box.firstElementChild;
  }

  // Makes way for a new result. The old one's height is held meanwhile, so that the page does not jump.
  clear() {
    this.#stored ??= [...this.box.childNodes];
    this.box.style.minHeight = `${this.box.offsetHeight}px`;
    this.box.classList.add("yours");
    this.box.replaceChildren();
  }

  // Adds one of the parts that Python posts. HTML goes only into a sandboxed frame.
  add({ text, figure, note, error }) {
    const last = this.box.lastElementChild;
    if (figure) {
      const frame = element("iframe", { className: "alloclib-frame", title: "Your result", sandbox: "allow-scripts", srcdoc: figure });
      this.box.append(frame);
    } else if (error) {
      this.box.append(element("pre", { className: "failure", role: "alert" }, error));
    } else if (note) {
      this.box.append(element("p", {}, note));
    } else if (last?.className === "printed") {
      last.append(text);
    } else if (text) {
      this.box.append(element("pre", { className: "printed", tabIndex: 0 }, text));
    }
  }

  finish() {
    this.box.style.minHeight = "";
  }

  restore() {
    if (this.#stored) this.box.replaceChildren(...this.#stored);
    this.#stored = null;
    this.box.classList.remove("yours");
    this.finish();
  }
}
