// The worker in which Python runs. Its first message is the download, and each later one is a call.
import { unarchived } from "./archive.js";

let call = null;

const decoded = async (chunk) => Uint8Array.fromBase64?.(chunk) ?? (await fetch(`data:;base64,${chunk}`)).blob();

async function start(chunks) {
  const packed = new Blob(await Promise.all(chunks.map(decoded)));
  const unpacked = new Response(packed.stream().pipeThrough(new DecompressionStream("gzip")));
  const files = unarchived(new Uint8Array(await unpacked.arrayBuffer()));
  const script = new TextDecoder().decode(files.get("engine.js"));
  const engine = await import(`data:text/javascript,${encodeURIComponent(script)}`);
  call = await engine.start(files, (posted) => postMessage({ posted }));
}

onmessage = async ({ data: { chunks, module, text } }) => {
  try {
    postMessage({ answer: chunks ? await start(chunks) : call(module, text) });
  } catch (error) {
    postMessage({ error: String(error?.message ?? error).trim().split("\n").at(-1) });
  }
};
