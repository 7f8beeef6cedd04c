// Runs once in the page that holds the frames. It fits each to its content, and tells it the theme
// and how much of it has scrolled out of sight.
if (!window.alloclibHost) {
  window.alloclibHost = true;
  const frames = () => [...document.querySelectorAll("iframe.alloclib-frame")];

  // A figure that fits the window is seen whole, and its controls need not follow the reader.
  const scrolledPast = (frame) => {
    const notebook = frame.closest(".jp-WindowedPanel-outer");
    const edge = notebook?.getBoundingClientRect().top ?? parseFloat(getComputedStyle(frame).scrollMarginTop);
    const { top, height } = frame.getBoundingClientRect();
    return height > innerHeight - edge ? Math.min(Math.max(edge - top, 0), height) : 0;
  };
  const tell = (frame) => {
    const dark = document.documentElement.dataset.theme === "dark" || document.body.dataset.jpThemeLight === "false";
    frame.contentWindow.postMessage({ alloclibTheme: dark ? "dark" : "light", past: scrolledPast(frame) }, "*");
  };
  const tellAll = () => frames().forEach(tell);

  addEventListener("message", ({ source, data }) => {
    const frame = frames().find((f) => f.contentWindow === source);
    if (frame && data.alloclibHeight > 0) {
      frame.style.height = `${data.alloclibHeight + 2}px`;
      frame.style.setProperty("--wide", frame.offsetWidth); // so that a print can keep this layout
      frame.style.setProperty("--high", frame.offsetHeight);
      tell(frame);
    }
  });
  addEventListener("scroll", tellAll, { capture: true, passive: true });
  addEventListener("resize", tellAll);
  const watcher = new MutationObserver(tellAll);
  watcher.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  watcher.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
}
