// Finds which cells can run in the page, by running them. It reads a list of the questions that the
// page would ask, as JSON, and prints the answers.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { unarchived } from "../runtime/archive.js";
import { startPython } from "../runtime/python.js";
import "./errors.js";

const questions = JSON.parse(readFileSync(0, "utf8"));
const options = { stdLibURL: resolve("dist/python_stdlib.zip") };
const call = await startPython(unarchived(readFileSync("dist/archive")), options, () => {});
console.log(`[${questions.map((question) => call("cells", JSON.stringify(question)))}]`);
