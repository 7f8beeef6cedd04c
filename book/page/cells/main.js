// A chapter's cells, which take turns on one Python.
import { element } from "../element.js";
import { Ended, Python, Unavailable } from "../runtime/client.js";
import { Cell } from "./cell.js";

const ELSEWHERE = "In a copy of the book, make lab opens this chapter in JupyterLab.";

// Takes all the chapter's code cells, hidden ones too, as { id, source, alone }. No other cell depends
// on one that is alone. On the playground's page, floorMessages() describes the reader's floor.
export function startCells(sources, floorMessages) {
  const python = new Python();
  const cells = new Map();
  const queue = []; // the first is running

  const question = ({ id }) => {
    const upToIt = sources.slice(0, sources.findIndex((cell) => cell.id === id) + 1);
    const used = upToIt.filter((cell) => !cell.alone || cell.id === id);
    const asked = { cells: used.map(({ id, source }) => ({ original: source, source: cells.get(id)?.source ?? source })) };
    return floorMessages ? { ...asked, playground: floorMessages() } : asked;
  };

  const execute = async (cell) => {
    const progress = (words, share) => cell.say(share === undefined ? words : `${words} ${Math.round(100 * share)}%`);
    if (!python.running) await python.start(progress);
    cell.say("Running…");
    cell.output.clear();
    const [source, start] = [cell.source, performance.now()];
    const { error, lacks } = await python.call("cells", question(cell), (part) => cell.output.add(part));
    if (error) cell.output.add({ error });
    if (lacks) cell.output.add({ error: `This needs ${lacks}, which the page does not have. ${ELSEWHERE}` });
    const took = `Your run, in ${((performance.now() - start) / 1000).toFixed(1)} s.`;
    if (cell.source !== source) cell.say("Your run, from before your last edit.");
    else cell.say(cell.output.isEmpty ? `${took} It shows nothing; run a cell below that uses it.` : took);
  };

  const explain = (cell, error) => {
    if (error instanceof Ended) return;
    if (error instanceof Unavailable) return cell.say(`Python cannot run here: ${error.message}. ${ELSEWHERE}`);
    python.end();
    cell.output.add({ error: `Python itself failed, and will start afresh at the next Run: ${error.message}` });
    cell.say("Your run.");
  };

  const drain = async () => {
    while (queue.length) {
      const [turn] = queue;
      await execute(turn.cell).catch((error) => explain(turn.cell, error));
      if (queue[0] !== turn) return; // Stop has cleared the queue
      queue.shift();
      turn.cell.output.finish();
      turn.cell.busy = queue.some(({ cell }) => cell === turn.cell);
    }
  };

  const run = (cell) => {
    if (queue.slice(1).some((turn) => turn.cell === cell)) return;
    queue.push({ cell });
    cell.busy = true;
    if (queue.length === 1) drain();
    else if (queue[0].cell !== cell) cell.say("Waiting for another cell. Stop ends both.");
  };

  const stop = () => {
    python.end();
    for (const { cell } of queue.splice(0)) {
      cell.output.finish();
      cell.say("Stopped.");
      cell.busy = false;
    }
  };

  for (const root of document.querySelectorAll("[data-lacks]")) {
    const words = `This cell needs ${root.dataset.lacks}, which the page does not have. It runs in JupyterLab.`;
    root.querySelector(".cell_input").after(element("div", { className: "cell-bar" }, words));
  }
  for (const root of document.querySelectorAll("[data-cell]")) {
    const { id, source } = sources.find(({ id }) => id === root.dataset.cell);
    cells.set(id, new Cell(root, source, { run, stop }));
  }
}
