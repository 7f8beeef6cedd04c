// The playground's Python. The page keeps what the reader made, so a new worker can take it up.
import { Ended, Python } from "../runtime/client.js";

const SECONDS = 30; // for one answer, which is well above the solvers' own limits

export class TooSlow extends Error {}

export class Session {
  recall = null; // the message that brings back Python's last state
  journal = []; // the messages that it has acted on since
  #python = new Python();
  #report;

  constructor(report) {
    this.#report = report;
  }

  get running() {
    return this.#python.running;
  }

  // What a new Python must be told, to be where this one is.
  get messages() {
    return this.recall ? [this.recall, ...this.journal] : this.journal;
  }

  // Starts Python where it left off.
  async start() {
    await this.#python.start(this.#report);
    for (const message of this.messages) await this.#ask(message);
  }

  async act(message) {
    const answer = await this.#ask(message);
    this.journal.push(message);
    return answer;
  }

  async state() {
    const state = await this.#ask({ action: "state" });
    this.recall = { action: "recall", memory: state.memory, files: state.files ?? this.recall?.files ?? {} };
    this.journal = [];
    return state;
  }

  async #ask(message) {
    const watchdog = setTimeout(() => this.#python.end(), 1000 * SECONDS);
    try {
      return await this.#python.call("playground", message);
    } catch (error) {
      this.#python.end(); // it may have done half of the work
      throw error instanceof Ended ? new TooSlow(`took over ${SECONDS} s`) : error;
    } finally {
      clearTimeout(watchdog);
    }
  }
}
