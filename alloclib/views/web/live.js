
// The live plan. Edits go to the kernel one at a time, and a waiting move gives way to a newer one.
function render({ model, el }) {
  const view = Math.random();
  el.classList.add("alloclib-live");
  el.ariaBusy = false;
  el.innerHTML = `<div class="tools" data-lm-suppress-shortcuts="true">
    <button data-action="add" data-key="tenant">Add tenant</button>
    <button data-action="add" data-key="station">Add station</button>
    <button data-action="add" data-key="obstacle">Add obstacle</button>
    <button data-action="remove" disabled>Remove</button>
    <button data-action="undo">Undo</button></div><div data-lm-suppress-shortcuts="true"></div>`;
  const [tools, stage] = el.children;
  const remove = tools.querySelector("[data-action=remove]");
  const grips = (key) => [...stage.querySelectorAll("[data-drag]")].filter((grip) => grip.dataset.drag === key);

  const waiting = [];
  let sent = null;
  const sendNext = () => {
    sent = waiting.shift();
    el.ariaBusy = Boolean(sent);
    if (sent) model.send({ ...sent, view });
  };
  const edit = (message) => {
    const last = waiting.at(-1);
    if (message.at && last?.at && last.key === message.key && last.drag === message.drag) waiting.pop();
    waiting.push(message);
    if (!sent) sendNext();
  };
  const answered = ({ done }) => done === view && sendNext();

  let chosen = null;
  const choose = (key) => {
    chosen = grips(key).length ? key : null;
    stage.querySelectorAll("[data-drag]").forEach((grip) => grip.classList.toggle("chosen", grip.dataset.drag === chosen));
    remove.disabled = !chosen;
    remove.textContent = chosen ? grips(chosen)[0].title.replace(/^\w+/, "Remove") : "Remove";
  };
  const act = (action, key) => {
    edit({ action, key });
    choose(null); // the numbers in the keys are about to change
  };
  stage.addEventListener("focusin", ({ target }) => choose(target.dataset.drag));
  stage.addEventListener("pointerdown", ({ target }) => choose(target.dataset.drag));
  stage.addEventListener("keydown", ({ key }) => chosen && ["Delete", "Backspace"].includes(key) && act("remove", chosen));
  tools.addEventListener("click", ({ target: { dataset } }) => dataset.action && act(dataset.action, dataset.key ?? chosen));

  // Undo takes back one drag, or one run of arrow keys.
  let presses = 0;
  stage.addEventListener("pointerdown", () => presses++, true);
  const move = (by, key, ...at) => edit({ action: "move", key, at, drag: `${view} ${by} ${presses}` });
  onDrag(stage, (...to) => move("pointer", ...to), (key, right, up) => {
    const [grip] = grips(key);
    const [x, y] = [sent, ...waiting].findLast((m) => m?.at && m.key === key)?.at ?? placeOf(grip);
    const step = 10 ** Math.round(Math.log10(grip.parentElement.dataset.metres / 100));
    move("keys", key, x + step * right, y + step * up);
  });

  const show = () => {
    repaint(stage, model.get("value"));
    choose(chosen);
  };
  model.on("change:value", show);
  model.on("msg:custom", answered);
  show();
  return () => {
    model.off("change:value", show);
    model.off("msg:custom", answered);
  };
}

export default { render };
