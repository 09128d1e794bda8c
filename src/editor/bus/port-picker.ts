import type { PortChoice } from "../../nodes/routes/shapes";
import { call } from "../api";
import { t } from "../strings";
import { element, Note, onAction } from "../widgets";

/** The port is free text; the button lists the ports that the server has just now. */
export function setUpPortPicker(field: JQuery): void {
  const note = new Note($("#meterline-port-note"));
  const menu = $("#meterline-ports");
  const choiceFor = ({ path, detail }: PortChoice): JQuery =>
    element("button")
      .attr("type", "button")
      .append(element("span", "", path), element("span", "meterline-key", detail))
      .on("click", () => {
        menu.empty();
        field.val(path).trigger("change").trigger("focus");
      });
  field.on("input", () => {
    menu.empty();
    note.clear();
  });
  onAction($("#meterline-find-ports"), note, async () => {
    const { ports } = await call("ports", {});
    menu.empty().append(ports.map(choiceFor));
    if (ports.length > 0) return note.clear();
    note.show("info", t("meter-bus.noPorts"));
    field.trigger("focus");
  });
}
