// The playground's form: from its controls to messages, and from Python's HTML to its controls.
import { repaint } from "alloclib";

const LARGEST = 20e6; // bytes of a file, as in the library
const FILE_FIELDS = ["site_file", "survey_file", "options"];

function valueOf(control) {
  if (control.dataset.stops) return JSON.parse(control.dataset.stops)[control.value];
  if (control.dataset.kind === "menu") return control.value;
  return control.value === "" ? null : Number(control.value);
}

// A slider's number follows it at once.
function echo(slider, value) {
  const readout = slider.parentElement.querySelector("b, [type=number]");
  const number = Number(value.toPrecision(4));
  if (readout.matches("input")) readout.value = number;
  else readout.textContent = number;
}

const inBase64 = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve([file.name, reader.result.split(";base64,")[1] ?? ""]);
    reader.onerror = () => reject(new Error(`${file.name} could not be read. If it is a folder, open the files in it.`));
    if (file.size <= LARGEST) return reader.readAsDataURL(file);
    reject(new Error(`${file.name} is over ${LARGEST / 1e6} MB, which is the limit for a site or a survey.`));
  });

// Calls edit(message) for whatever the reader does, and refuse(words) for a file that cannot be read.
export function listen(root, edit, refuse) {
  const open = (files) => {
    if (!files.length) return;
    root.ariaBusy = true;
    Promise.all([...files].map(inBase64)).then(
      (pairs) => edit({ action: "open", files: Object.fromEntries(pairs) }),
      (error) => refuse(error.message),
    );
  };
  const read = ({ elements }) => {
    if (!elements.options) return;
    edit({ action: "read", fields: Object.fromEntries(FILE_FIELDS.map((name) => [name, elements[name].value])) });
  };

  let drag = null; // names one move of a slider, which is one step to undo
  root.addEventListener("input", ({ target }) => {
    if (target.type !== "range") return;
    drag ??= String(Math.random());
    echo(target, valueOf(target));
    edit({ action: "set", key: target.name, value: valueOf(target), drag });
  });
  root.addEventListener("pointerdown", () => (drag = null));
  root.addEventListener("change", ({ target }) => {
    if (target.type === "range") {
      drag = null;
    } else if (target.type === "file") {
      open(target.files);
      target.value = ""; // so that a file can be opened again when it has been corrected
    } else if (!FILE_FIELDS.includes(target.name)) {
      if (target.name) edit({ action: "set", key: target.name, value: valueOf(target) });
    } else if (target.name !== "options") {
      read(target.form);
    }
  });
  root.addEventListener("submit", (event) => {
    event.preventDefault();
    if (document.activeElement.type !== "number") read(event.target);
  });

  root.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    root.classList.add("dropping");
  });
  root.addEventListener("dragleave", () => root.classList.remove("dropping"));
  root.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    root.classList.remove("dropping");
    open(event.dataTransfer.files);
  });
}

// Names the fold whose controls a message calls for, if any.
export function foldFor({ action, key, value }) {
  if (action === "choose") return { tenant: "Chosen tenant", station: "Chosen station" }[key.split(" ")[0]];
  if (key === "site") return { random: "Random floor", own: "Your own site" }[value];
  return action === "open" ? "Your own site" : null;
}

// Opens a fold, and brings it into view. The plan keeps its room, since only one thing is chosen at a time.
export function unfold(root, title) {
  const fold = root.querySelector(`[data-fold="${title}"]`);
  if (title.startsWith("Chosen")) root.querySelectorAll("[data-fold^=Chosen]").forEach((other) => (other.open = false));
  fold.open = true;
  const coversThePlan = getComputedStyle(fold.parentElement).position === "sticky"; // as on a phone
  if (coversThePlan) root.querySelector(".panels").scrollIntoView({ behavior: "instant" });
  else fold.scrollIntoView({ block: "nearest", behavior: "instant" });
}

// Shows Python's HTML for a form. What the reader is in the middle of typing stays.
export function refill(form, html) {
  const typing = form.querySelector("[data-typing]:focus");
  const typed = typing?.value;
  repaint(form, html);
  form.reset();
  if (typing) {
    typing.value = typed;
    typing.dataset.typing = "";
  }
}

addEventListener("input", ({ target }) => {
  const isBox = target.matches("[data-playground] :is([type=number], [type=text])");
  if (isBox) target.dataset.typing = "";
});
addEventListener("change", ({ target }) => delete target.dataset.typing);
