/* exported fitFrame */
// In a frame, the page around a figure needs its height, and supplies the theme. Nothing in a frame
// can be sticky, so the page also says how far it has scrolled, and the controls are moved by that.
function fitFrame() {
  const root = document.documentElement;
  const form = document.querySelector("form");
  const dock = form.parentElement;

  const follow = (past) => {
    form.classList.remove("following");
    dock.style.minHeight = "";
    const resting = form.offsetHeight;
    dock.style.minHeight = `${dock.offsetHeight}px`;
    form.classList.add("following"); // which folds the strips away
    const following = past > resting - form.offsetHeight;
    const furthest = root.offsetHeight - 2 * form.offsetHeight;
    form.classList.toggle("following", following);
    form.style.top = following ? `${Math.min(past, furthest) - dock.offsetTop}px` : "";
  };

  let past = 0;
  addEventListener("message", ({ source, data }) => {
    if (source !== parent || !data.alloclibTheme) return;
    root.dataset.theme = data.alloclibTheme;
    root.style.overflow = "hidden"; // only now: a page that cannot fit the frame must let it scroll
    if (data.past || past) follow((past = data.past ?? 0));
    if (!past) dock.style.minHeight = "";
  });
  if (parent === window && matchMedia("(prefers-color-scheme: dark)").matches) root.dataset.theme = "dark";

  const report = () => parent.postMessage({ alloclibHeight: document.body.offsetHeight }, "*");
  new ResizeObserver(report).observe(document.body);
  addEventListener("toggle", report, true); // out of sight, the observer sleeps
  report();
  root.dataset.ready = "true";
}
