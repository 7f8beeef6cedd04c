/* global repaint, placeOf, onDrag */
// The live plan, in JupyterLab and in the book. Edits go to Python one at a time, by send(message),
// which settles when it is answered. A waiting move gives way to a newer one.
// It calls queued() for each edit, and idle() when all are answered.
export function livePlan(el, send, { queued, idle }) {
  el.classList.add("alloclib-live");
  el.innerHTML = `<div class="tools" data-lm-suppress-shortcuts="true">
    <button type="button" data-action="add" data-key="tenant">Add tenant</button>
    <button type="button" data-action="add" data-key="station">Add station</button>
    <button type="button" data-action="add" data-key="obstacle">Add obstacle</button>
    <button type="button" data-action="remove" disabled>Remove</button>
    <button type="button" data-action="undo">Undo</button></div><div data-lm-suppress-shortcuts="true"></div>`;
  const [tools, stage] = el.children;
  const remove = tools.querySelector("[data-action=remove]");
  const grips = (key) => [...stage.querySelectorAll("[data-drag]")].filter((grip) => !key || grip.dataset.drag === key);
  const nameOf = (grip) => grip.title.replace(/^\w+ /, "");
  // A thing is known by its name too, since the numbers in the keys change when one is removed.
  const thing = (grip) => ({ key: grip.dataset.drag, name: nameOf(grip) });
  const gripsOf = ({ key, name }) => grips(key).filter((grip) => nameOf(grip) === name);
  const anticipate = (message) => {
    if (message.at) gripsOf(message).forEach((grip) => lead(grip, message.at));
  };

  const queue = []; // the first has been sent
  const drain = async () => {
    while (queue.length) {
      await send(queue[0]);
      const { action, key } = queue.shift();
      paint();
      if (action === "add" && !chosen) mark(grips().findLast((grip) => grip.dataset.drag.startsWith(key)));
    }
    idle();
  };
  const edit = (message) => {
    const last = queue.length > 1 && queue.at(-1);
    if (message.drag && last.drag === message.drag && last.key === message.key) queue.pop();
    queue.push(message);
    queued();
    anticipate(message);
    if (queue.length === 1) drain();
  };

  let chosen = null;
  const mark = (grip) => {
    chosen = grip?.dataset.drag ? thing(grip) : null;
    grips().forEach((other) => other.classList.toggle("chosen", other.dataset.drag === chosen?.key));
    remove.disabled = !chosen;
    remove.textContent = chosen ? `Remove ${chosen.name}` : "Remove";
  };
  const choose = ({ target }) => {
    mark(target);
    if (chosen) edit({ action: "choose", ...chosen });
  };
  const removeChosen = () => {
    edit({ action: "remove", ...chosen });
    if (document.activeElement === remove) remove.nextElementSibling.focus(); // it is about to be disabled
    mark(null);
  };
  stage.addEventListener("focusin", ({ target }) => mark(target));
  stage.addEventListener("pointerdown", choose);
  stage.addEventListener("click", (event) => event.detail === 0 && choose(event)); // Enter or the space bar
  stage.addEventListener("keydown", ({ key }) => chosen && ["Delete", "Backspace"].includes(key) && removeChosen());
  tools.addEventListener("click", ({ target: { dataset } }) => {
    if (dataset.action === "remove") return removeChosen();
    if (dataset.action === "add") mark(null); // the new thing will be chosen
    if (dataset.action) edit({ ...dataset });
  });
  el.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "z" && (ctrlKey || metaKey)) edit({ action: "undo" });
  });

  // Undo takes back one drag, or one run of arrow keys.
  let press = Math.random();
  stage.addEventListener("pointerdown", () => (press = Math.random()), true);
  const move = (by, ...at) => chosen && edit({ action: "move", ...chosen, at, drag: `${by} ${press}` });
  const nudge = (key, right, up) => {
    const [grip] = grips(key);
    mark(grip);
    const unanswered = queue.findLast((message) => message.at && message.name === chosen.name && message.key === key);
    const [x, y] = unanswered?.at ?? placeOf(grip);
    const step = 10 ** Math.round(Math.log10(grip.parentElement.dataset.metres / 100));
    move("keys", x + step * right, y + step * up);
  };
  onDrag(stage, (_, ...at) => move("pointer", ...at), nudge);

  let html = "";
  const paint = () => {
    repaint(stage, html);
    mark(chosen && gripsOf(chosen)[0]);
    queue.forEach(anticipate);
  };
  // While an edit is out, its answer is painted as that edit leaves the queue.
  const show = (latest) => {
    html = latest;
    if (!queue.length) paint();
  };
  return { tools, stage, queue, edit, show };
}

// Puts a grip, and the mark that is drawn under it, at a place for which Python has not yet answered.
function lead(grip, [x, y]) {
  const plan = grip.parentElement;
  const svg = plan.querySelector("svg");
  const [fromX, fromY] = placeOf(grip);
  const [right, down] = [(x - fromX) / plan.dataset.metres, (fromY - y) / plan.dataset.metres]; // in widths
  const shift = (element, width) => (element.style.translate = `${right * width}px ${down * width}px`);
  grip.classList.add("ahead");
  shift(grip, plan.getBoundingClientRect().width);

  const { width, height } = svg.viewBox.baseVal;
  const [left, top] = [(parseFloat(grip.style.left) / 100) * width, (parseFloat(grip.style.top) / 100) * height];
  for (const mark of svg.querySelectorAll(".mark")) {
    const [pivotX, pivotY] = mark.style.transformOrigin.split(" ").map(parseFloat);
    if (Math.hypot(pivotX - left, pivotY - top) < 0.2) shift(mark, width);
  }
}
