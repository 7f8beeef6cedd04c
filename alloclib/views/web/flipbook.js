/* global repaint, onDrag, fitFrame */
// Shows the ready-made panels that match the controls. All the drawing was done in Python.
(async () => {
  const controls = [...document.querySelectorAll("form input, form select")];
  const stage = document.querySelector(".panels");
  const bytes = Uint8Array.from(atob(document.getElementById("pages").textContent), (c) => c.charCodeAt(0));
  const unzipped = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { labels, pieces, panels, pages, strips } = await new Response(unzipped).json();
  const [previous, play, next] = document.querySelectorAll("form button");
  const steps = play && controls.at(-1);

  const html = (panel) => panels[panel].map((i) => pieces[i]).join("");
  const squares = () => [...stage.querySelectorAll(".channel")];

  // A sweep lays a strip along each slider, and rings the channels that have just changed hands.
  const sweep = (page, holders) => {
    document.querySelectorAll(".strip").forEach((strip, i) => repaint(strip, html(strips[page][i])));
    if (holders.length !== squares().length) return;
    squares().forEach((square, i) => square.classList.toggle("passed", square.textContent !== holders[i]));
  };
  const turnTo = (page) => {
    const holders = squares().map((square) => square.textContent);
    repaint(stage, pages[page].map(html).join(""));
    if (strips.length) sweep(page, holders);
    for (const entry of document.querySelectorAll("[data-means]")) {
      entry.hidden = !stage.querySelector(`[data-marks~=${entry.dataset.means}]`);
    }
  };

  let shown = null;
  const show = () => {
    let page = 0;
    controls.forEach((control, i) => {
      const label = labels[i][control.value];
      page = page * labels[i].length + Number(control.value);
      if (control.type === "range") {
        control.parentElement.querySelector("output").textContent = label;
        control.setAttribute("aria-valuetext", label);
        control.parentElement.style.setProperty("--at", control.value / control.max);
      }
    });
    if (page !== shown) turnTo(page);
    shown = page;
    if (steps) {
      previous.ariaDisabled = steps.value === "0";
      next.ariaDisabled = steps.value === steps.max;
      stage.style.minHeight = `${stage.offsetHeight}px`; // the text below stays put as steps go by
    }
  };
  controls.forEach((control, i) => {
    control.addEventListener("input", show);
    // A label has room for its longest value, so that the track beside it stays put.
    const output = control.type === "range" && control.parentElement.querySelector("output");
    if (output) output.dataset.longest = labels[i].reduce((a, b) => (b.length > a.length ? b : a));
  });

  // A dragged thing goes to the nearest place of a grid, which two hidden controls index.
  const axes = controls.filter((control) => control.matches(".axis"));
  const metres = (axis) => labels[controls.indexOf(axis)].map(Number);
  const goTo = (...place) => {
    axes.forEach((axis, i) => {
      const gaps = metres(axis).map((value) => Math.abs(value - place[i]));
      axis.value = gaps.indexOf(Math.min(...gaps));
    });
    stage.classList.add("used");
    show();
  };
  const beside = (axis, by) => metres(axis)[Number(axis.value) + by] ?? metres(axis)[axis.value];
  onDrag(stage, (_, x, y) => goTo(x, y), (_, ...by) => goTo(...axes.map((axis, i) => beside(axis, by[i]))));

  // A click on a channel moves its hidden control on to the next tenant.
  stage.addEventListener("click", ({ target }) => {
    const holder = document.querySelectorAll("input.holder")[target.dataset.channel];
    if (!holder) return;
    holder.value = (Number(holder.value) + 1) % labels[controls.indexOf(holder)].length;
    show();
  });

  if (steps) {
    let timer = null;
    const pause = () => {
      timer = clearInterval(timer);
      play.textContent = "Play";
    };
    const step = (by) => {
      steps.value = Number(steps.value) + by;
      show();
      if (steps.value === steps.max) pause();
    };
    previous.onclick = () => (pause(), step(-1));
    next.onclick = () => (pause(), step(1));
    steps.addEventListener("input", pause);
    play.onclick = () => {
      if (timer) return pause();
      timer = setInterval(step, 2000, 1);
      play.textContent = "Pause";
      step(steps.value === steps.max ? -steps.max : 1);
    };
    let width = innerWidth;
    addEventListener("resize", () => {
      if (width !== innerWidth) [width, stage.style.minHeight] = [innerWidth, ""];
    });
  }
  show();
  fitFrame();
})();
