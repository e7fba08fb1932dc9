// A run's page, for the report file and the dashboard alike.
import { agentsCard } from "./agents.js";
import { checksPart } from "./checks.js";
import { caveatsPart, deliveryParts, outagesPart } from "./delivery.js";
import { errorsPart, specCard, trafficParts } from "./details.js";
import { group, part } from "./dom.js";
import { livePart } from "./live.js";
import { placesPart, routesPart } from "./places.js";
import { queriesPart } from "./queries.js";
import { seriesCharts } from "./series.js";
import { figuresPart, thresholdsPart, verdictPart } from "./summary.js";
import { backlogChart, delayAndLossCharts, rateChart } from "./timeline.js";

/** update takes a report with its command and settings; controls are parts to put under the verdict. */
export function runView(...controls) {
  return group("div.stack", [
    verdictPart(),
    ...controls,
    livePart(),
    checksPart(),
    figuresPart(),
    placesPart(),
    thresholdsPart(),
    routesPart(),
    rateChart(),
    backlogChart(),
    outagesPart(),
    queriesPart(),
    seriesCharts(),
    delayAndLossCharts(),
    deliveryParts(),
    errorsPart(),
    agentsCard(),
    trafficParts(),
    caveatsPart(),
    part(({ command, settings }) => ({ command, settings }), specCard),
  ]);
}
