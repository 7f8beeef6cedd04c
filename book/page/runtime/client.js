/* global CHUNKS, MEGABYTES, WORKER */
// The page's side of the runtime: the download, and a worker that can be ended at any time.
const FOLDER = new URL(".", document.currentScript.src);
const START_SECONDS = 180;

export const SIZE = `${MEGABYTES}\u00a0MB`;

// Python cannot run here. The message says why.
export class Unavailable extends Error {}
// The worker was ended while it worked.
export class Ended extends Error {}

// A page on file:// may load scripts and nothing else, so each of ours leaves its part on its tag.
const parts = new Map();
export function part(name) {
  const load = (resolve, reject) => {
    const script = document.createElement("script");
    script.onload = script.onerror = () => {
      script.remove();
      if (script.payload) return resolve(script.payload);
      parts.delete(name);
      reject(new Unavailable("its download failed"));
    };
    script.src = new URL(name, FOLDER);
    document.head.append(script);
  };
  if (!parts.has(name)) parts.set(name, new Promise(load));
  return parts.get(name);
}

// A failure is reported only when every chunk has come or failed, so that another try starts clean.
async function download(report) {
  let loaded = 0;
  const show = () => report(`Loading Python (${SIZE})…`, loaded / CHUNKS.length);
  const counted = (text) => {
    loaded += 1;
    show();
    return text;
  };
  show();
  const chunks = CHUNKS.map((name) => part(name).then(counted));
  await Promise.allSettled(chunks);
  return Promise.all(chunks);
}

// One Python, which answers one call at a time.
export class Python {
  #worker = null;
  #fail = null;

  get running() {
    return this.#worker !== null;
  }

  // Calls report(words, share) as it goes. The share is missing where it cannot be known.
  async start(report) {
    if (typeof WebAssembly !== "object") throw new Unavailable("this browser has no WebAssembly");
    const texts = await new Promise((resolve, reject) => {
      this.#fail = reject;
      download((...progress) => this.#fail === reject && report(...progress)).then(resolve, reject);
    });
    report(`Starting Python (${SIZE})…`);
    let late = false;
    const giveUp = () => {
      late = true;
      this.end();
    };
    const timer = setTimeout(giveUp, 1000 * START_SECONDS);
    try {
      this.#worker = new Worker(`data:text/javascript,${encodeURIComponent(WORKER)}`, { type: "module" });
      await this.#ask({ chunks: texts });
    } catch (error) {
      this.end();
      if (error instanceof Ended && !late) throw error;
      throw new Unavailable(late ? "it took too long to start" : `this browser could not start it (${error.message})`);
    } finally {
      clearTimeout(timer);
    }
  }

  // Asks a module of the package inpage. What it posts on the way goes to heard().
  async call(module, question, heard) {
    return JSON.parse(await this.#ask({ module, text: JSON.stringify(question) }, heard));
  }

  end() {
    this.#worker?.terminate();
    this.#fail?.(new Ended());
    this.#worker = this.#fail = null;
  }

  #ask(message, heard) {
    return new Promise((resolve, reject) => {
      this.#fail = reject;
      this.#worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(event.message ?? "its worker failed"));
      };
      this.#worker.onmessage = ({ data }) => {
        if ("posted" in data) heard(JSON.parse(data.posted));
        else if ("error" in data) reject(new Error(data.error));
        else resolve(data.answer);
      };
      this.#worker.postMessage(message);
    });
  }
}
