// Where the playground's state is kept: a link in the address, and the rest in the tab's history.
const PREFIX = "#playground=";
// Browsers refuse to change the address more often than about this.
const [CHANGES, SECONDS] = [90, 30];

export const addressOf = (link) => location.href.split("#")[0] + (link ? PREFIX + link : "");
export const linkInAddress = () => (location.hash.startsWith(PREFIX) ? location.hash.slice(PREFIX.length) : null);
export const kept = () => history.state?.playground;

// What was last kept in this tab, for a reader who comes back by the plain address.
export function lastInTab() {
  try {
    return JSON.parse(sessionStorage.getItem(location.pathname));
  } catch {
    return null;
  }
}

let recent = [];
let timer = null;

// Keeps what describe() returns, { link, ...rest }, after some milliseconds or else at once.
export function keep(describe, wait = 0) {
  clearTimeout(timer);
  recent = recent.filter((time) => time > Date.now() - 1000 * SECONDS);
  const isHurried = recent.length > CHANGES / 2 && Date.now() - recent.at(-1) < (2000 * SECONDS) / CHANGES;
  if (wait || isHurried) {
    timer = setTimeout(keep, wait || 100, describe);
    return;
  }
  recent.push(Date.now());
  const playground = describe();
  const address = playground.link === undefined ? location.href : addressOf(playground.link);
  try {
    history.replaceState({ playground }, "", address);
  } catch {
    history.replaceState(null, "", address); // too much for the history; the link still holds the floor
  }
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify(playground));
  } catch {
    // It is full, or forbidden. The address and the history hold the same.
  }
}
