// The strip of measurements above the table, which is folded away until it is wanted.
import { on } from "../model/events.mjs";
import { element } from "../page/page.mjs";
import { offerChannels } from "./choosing.mjs";
import { chooseMeasuring, isMeasuring } from "./measured.mjs";
import "./summary.mjs";
import "./trend.mjs";

function fold() {
  element("measuring").hidden = !isMeasuring();
  element("measure").ariaPressed = isMeasuring();
}

element("measure").addEventListener("click", () => chooseMeasuring({ isOn: !isMeasuring() }));
offerChannels(element("measured-channels"));
on("measured", fold);
fold();
