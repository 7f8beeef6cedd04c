// Shows the ready-made panels that match the controls. All the drawing was done in Python.
(async () => {
  const controls = [...document.querySelectorAll("form input, form select")];
  const stage = document.querySelector(".panels");
  const bytes = Uint8Array.from(atob(document.getElementById("pages").textContent), (c) => c.charCodeAt(0));
  const unzipped = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { labels, pieces, panels, pages } = await new Response(unzipped).json();
  const [previous, play, next] = document.querySelectorAll("form button");
  const steps = play && controls.at(-1);

  let shown = null;
  const show = () => {
    let page = 0;
    controls.forEach((control, i) => {
      const label = labels[i][control.value];
      page = page * labels[i].length + Number(control.value);
      if (control.type === "range") {
        control.parentElement.querySelector("output").textContent = label;
        control.setAttribute("aria-valuetext", label);
      }
    });
    if (page !== shown) repaint(stage, pages[page].flatMap((i) => panels[i].map((j) => pieces[j])).join(""));
    shown = page;
    if (steps) {
      previous.ariaDisabled = steps.value === "0";
      next.ariaDisabled = steps.value === steps.max;
      stage.style.minHeight = `${stage.offsetHeight}px`; // the text below stays put as steps go by
    }
  };
  controls.forEach((control) => control.addEventListener("input", show));

  // A dragged thing goes to the nearest place of a grid, which two hidden controls index.
  const axes = controls.filter((control) => control.type === "hidden");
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

  // In a frame, the page around it supplies the theme and needs the height.
  const root = document.documentElement;
  const report = () => parent.postMessage({ alloclibHeight: document.body.offsetHeight }, "*");
  addEventListener("message", ({ source, data }) => {
    if (source === parent && data.alloclibTheme) root.dataset.theme = data.alloclibTheme;
  });
  if (parent === window && matchMedia("(prefers-color-scheme: dark)").matches) root.dataset.theme = "dark";
  new ResizeObserver(report).observe(document.body);
  report();
  root.dataset.ready = "true";
})();
