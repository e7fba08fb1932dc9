// The start of a comparison's file: it draws the data that the file carries.
import { comparisonView } from "./comparison.js";
import { fill } from "./dom.js";

fill(document.querySelector("main"), comparisonView(JSON.parse(document.getElementById("data").textContent)));
