// What a page of the book loads at once. Python itself is fetched only when it is wanted.
import { startPlayground } from "./playground/main.js";
import "./playground/playground.css";

addEventListener("DOMContentLoaded", () => {
  const playground = document.querySelector("[data-playground]");
  if (playground) startPlayground(playground);
});
