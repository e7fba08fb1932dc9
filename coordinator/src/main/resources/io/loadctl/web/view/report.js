// The start of a report file: it draws the data that the file carries.
import { fill } from "./dom.js";
import { runView } from "./run.js";

const carried = JSON.parse(document.getElementById("data").textContent);
const reportView = runView();
reportView.update({ ...carried.report, command: carried.command, settings: carried.settings });
fill(document.querySelector("main"), reportView.element);
