/* global livePlan */
// The live plan as an anywidget, whose Python is a notebook's kernel.
function render({ model, el }) {
  const view = Math.random();
  let answered = null;
  const send = (message) => {
    model.send({ ...message, view });
    return new Promise((resolve) => (answered = resolve));
  };
  const plan = livePlan(el, send, { queued: () => (el.ariaBusy = true), idle: () => (el.ariaBusy = false) });
  const heard = ({ done }) => done === view && answered();
  const show = () => plan.show(model.get("value"));

  // The kernel cannot tell one drag of a slider from two, so it is told when each begins and ends.
  let sliding = false;
  const pressed = ({ type, target }) => {
    const slides = type === "pointerdown" && Boolean(target.closest(".widget-slider"));
    if (slides || sliding) model.send({ action: "press", drag: slides ? String(Math.random()) : "" });
    sliding = slides;
  };
  const gone = new AbortController();
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, pressed, { capture: true, signal: gone.signal });

  model.on("change:value", show);
  model.on("msg:custom", heard);
  el.ariaBusy = false;
  show();
  return () => {
    gone.abort();
    model.off("change:value", show);
    model.off("msg:custom", heard);
  };
}

export default { render };
