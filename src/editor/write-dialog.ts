import { type Dialog, fieldOf } from "./dialog";
import { setUpLiveValues } from "./live-values";
import { MeterPicker, offerBroadcast } from "./meter-picker";
import { isAllowed, valuesOf } from "./pure/descriptions";
import { entryOf, isVariable, numberOrText, textOf } from "./pure/properties";
import { settingProblem, t } from "./strings";
import { type Item, type Section, strayItem, STRAYS, ValueList } from "./value-list";
import { element, fillSelect, input, isTicked, Note, valueOf, wordsFor } from "./widgets";

function controlFor({ label, allowed, secret }: Item, value: unknown): JQuery {
  const text = textOf(value);
  if (allowed && "choices" in allowed) {
    const choices = allowed.choices.map((choice) => ({ value: String(choice), label: wordsFor(choice) }));
    const select = element("select").attr("aria-label", label);
    fillSelect(select, [{ value: "", label: "" }, ...choices], text);
    return select;
  }
  // A number field would hide a value such as `${CT_RATIO}`.
  if (secret || !allowed || Number.isNaN(Number(text))) return input(secret ? "password" : "text", label).val(text);
  return input("number", label)
    .attr({ ...allowed, placeholder: t("meter-write.range", { ...allowed }) })
    .val(text);
}

function typed({ allowed, secret }: Item, text: string): unknown {
  const choice = allowed && "choices" in allowed ? allowed.choices.find((one) => String(one) === text) : undefined;
  return choice ?? (secret ? text : numberOrText(text));
}

export function openWriteDialog(node: EditorNode): Dialog {
  const picker = new MeterPicker(node, t("meter-bus.shared.fromMessage"));
  const settings = new Map(Object.entries(entryOf(node.settings)));
  const note = new Note($("#meterline-settings-note"));
  const allowLine = fieldOf(node, "allowLineSettings");
  const setIn = (section: Section): Item[] => section.items.filter(({ key }) => settings.has(key));
  const isWrong = ({ key, allowed }: Item): boolean => settings.has(key) && !isAllowed(settings.get(key), allowed);

  function review(): void {
    list.setSummaries((section) => {
      const counts = { set: setIn(section).length, total: section.items.length };
      return counts.set > 0 ? t("meter-write.set", counts) : String(counts.total);
    });
    const chosen = list.sections.flatMap(setIn);
    const wrong = chosen.find(isWrong);
    const stray = chosen.find(({ group }) => group === STRAYS);
    const touchesLine = chosen.some(({ group }) => group === "line");
    if (wrong) note.show("error", settingProblem(wrong));
    else if (stray) note.show("warning", t("meter-write.stray", { key: stray.key }));
    else if (touchesLine)
      note.show("warning", t(isTicked(allowLine) ? "meter-write.lineRisk" : "meter-write.lineLocked"));
    else if (settings.size === 0 && isVariable(node.settings))
      note.show("info", t("meter-write.fromVariable", { variable: node.settings }));
    else note.show("info", t(settings.size === 0 ? "meter-write.fromPayload" : "meter-write.blankIsKept"));
  }

  const list = new ValueList({
    row(item, _section, { name, live, unit }) {
      const control = controlFor(item, settings.get(item.key));
      if (item.note) name.append(element("span", "meterline-hint", item.note));
      const row = element("label").append(name, live, control, unit);
      const mark = (): void => {
        control.toggleClass("input-error", isWrong(item));
        row.toggleClass("meterline-set", settings.has(item.key));
      };
      control.on("input change", () => {
        if (valueOf(control).trim() === "") settings.delete(item.key);
        else settings.set(item.key, typed(item, valueOf(control)));
        mark();
        review();
      });
      mark();
      return row;
    },
  });

  let readable: string[] = [];
  picker.onModels((models) => {
    // A secret is not offered, as it would be saved in the flow for all to read.
    const values = valuesOf(models, ({ key, writable, secret }) => writable && (!secret || settings.has(key)));
    const strays = [...settings.keys()].filter((key) => !values.some((value) => value.key === key));
    readable = values.filter((value) => value.readable && !value.secret).map(({ key }) => key);
    list.setItems([...values, ...strays.map(strayItem)], t("meter-write.noSettings"));
    list.unfold((section) => setIn(section).length > 0 || (settings.size === 0 && section.group === "settings"));
    $("#meterline-read-now").toggle(readable.length > 0);
    fieldOf(node, "password")
      .closest(".form-row")
      .toggle(values.some((value) => value.protected) || valueOf(fieldOf(node, "password")) !== "");
    offerBroadcast(node, models);
    review();
  });
  allowLine.on("change", review);
  setUpLiveValues(
    picker,
    () => readable,
    (reading) => list.setReading(reading),
  );
  return { collect: () => ({ settings: Object.fromEntries(settings) }) };
}
