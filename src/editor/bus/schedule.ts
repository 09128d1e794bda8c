import type { DraftBus } from "../../nodes/routes/shapes";
import { call } from "../api";
import { t } from "../strings";
import { Note, onAction, valueOf } from "../widgets";
import type { MeterList } from "./meter-list";
import { uploadButton } from "./upload";

export function openSchedule(): void {
  $("#meterline-schedule").show().find("textarea").trigger("focus");
}

/** Takes a meter schedule from a spreadsheet into the list. */
export function setUpSchedule(meters: MeterList, draft: () => DraftBus): void {
  const panel = $("#meterline-schedule");
  const text = panel.find("textarea").attr("placeholder", "name,address,model\nmain,1,integra-ci3\nlifts,2,em26-96");
  const note = new Note($("#meterline-schedule-note"));
  const take = $("#meterline-take-schedule");
  take.after(uploadButton(note, (content) => text.val(content)));
  $("#meterline-close-schedule").on("click", () => {
    panel.hide();
    note.clear();
  });
  onAction(take, note, async () => {
    const schedule = await call("read-schedule", { bus: draft(), text: valueOf(text) });
    note.show("ok", t("meter-bus.schedule.taken", meters.merge(schedule.meters)));
    text.val("");
    panel.hide();
  });
}
