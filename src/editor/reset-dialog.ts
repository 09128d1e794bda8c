import type { ModelDescription } from "../messages";
import { type Dialog, fieldOf, setUpSelect } from "./dialog";
import { MeterPicker, offerBroadcast } from "./meter-picker";
import { valuesOf } from "./pure/descriptions";
import { isVariable } from "./pure/properties";
import { t } from "./strings";
import { element, fillSelect, isTicked, Note, valueOf } from "./widgets";

export function openResetDialog(node: EditorNode): Dialog {
  const picker = new MeterPicker(node, t("meter-bus.shared.fromMessage"));
  const fromMessage = { value: "", label: t("meter-reset.fromPayload") };
  const target = setUpSelect(node, "target", [fromMessage]);
  // Only a real `true` confirms.
  const confirm = fieldOf(node, "confirm").prop("checked", node.confirm === true);
  const note = new Note($("#meterline-target-note"));
  const confirmNote = new Note($("#meterline-confirm-note"));
  let models: ModelDescription[] | undefined;

  function explain(): void {
    if (!models) return;
    const offered = models.flatMap((model) => model.resets);
    const isOpen = valueOf(target) === "" || isVariable(valueOf(target));
    const chosen = offered.filter((reset) => reset.target === valueOf(target));
    const isFinal = (isOpen ? offered : chosen).some((reset) => reset.needsConfirm);

    if (offered.length === 0) note.show("warning", t("meter-reset.noTargets"));
    else if (isOpen) note.clear();
    else if (chosen.length === 0) note.show("error", t("meter-reset.notOffered"));
    else if (isFinal) note.show("warning", t("meter-reset.final"));
    else note.clear();

    const affected = new Set(chosen.flatMap((reset) => reset.affects));
    const labels = valuesOf(models, ({ key }) => affected.has(key)).map(({ label }) => element("li", "", label));
    $("#meterline-affected")
      .empty()
      .append(labels)
      .closest(".form-row")
      .toggle(labels.length > 0);

    confirm.closest(".form-row").toggle(isFinal || isTicked(confirm));
    if (!isFinal) confirmNote.clear();
    else if (isTicked(confirm)) confirmNote.show("warning", t("meter-reset.confirmed"));
    else confirmNote.show("info", t("meter-reset.unconfirmed"));
  }

  picker.onModels((described) => {
    models = described;
    const resets = new Map(described.flatMap((model) => model.resets).map((reset) => [reset.target, reset]));
    const choices = [...resets.values()].map(({ target: value, label, needsConfirm }) => ({
      value,
      label: needsConfirm ? t("meter-reset.finalChoice", { label }) : label,
    }));
    fillSelect(target, [fromMessage, ...choices], valueOf(target));
    offerBroadcast(node, described);
    explain();
  });
  target.add(confirm).on("change", explain);
  return {};
}
