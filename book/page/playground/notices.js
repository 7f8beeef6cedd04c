// What the playground says under its plan. Everything goes in as text.
import { element } from "../element.js";
import { addressOf } from "./address.js";

const SAFE_LINK = 2000; // characters, which slides and mail programs keep whole

// Downloads a saved site, and returns the words that go with it.
export function savedNotice({ files, command }) {
  const links = Object.entries(files).map(([name, base64]) =>
    element("a", { href: `data:text/csv;base64,${base64}`, download: name }, name),
  );
  links.forEach((link) => link.click());
  const named = links.length > 1 ? [links[0], " and ", links[1], ", which belong in one folder"] : links;
  return ["Saved ", ...named, ". For the same total, run ", element("code", {}, command)];
}

// Copies a link, and returns the words that go with it.
export async function linkNotice(link) {
  const address = addressOf(link);
  const field = element("input", { type: "text", value: address, readOnly: true, ariaLabel: "The link" });
  field.onfocus = () => field.select();
  const copied = await navigator.clipboard?.writeText(address).then(() => true, () => false);
  const words = [copied ? "Copied." : "Copy it from here."];
  if (link.length > SAFE_LINK) words.push(`Some programs cut a link as long as this, ${address.length} characters.`);
  if (location.protocol === "file:") words.push("It opens only where the book is in this folder.");
  return [`${words.join(" ")} It holds the whole floor, so whoever has it can see that.`, field];
}
