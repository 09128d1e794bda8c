import type { ModelDescription } from "../messages";
import { call, latestOnly } from "./api";
import { currentValue, type Dialog, fieldOf } from "./dialog";
import { setUpLiveValues } from "./live-values";
import { MeterPicker } from "./meter-picker";
import { valuesOf } from "./pure/descriptions";
import { namesOf } from "./pure/properties";
import { ALL_MEASUREMENTS, isMeasured, Selection } from "./pure/selection";
import { t } from "./strings";
import { type Item, type Section, strayItem, STRAYS, ValueList } from "./value-list";
import { debounced, element, input, isTicked, Note } from "./widgets";

const NAMED_IN_SUMMARY = 2;

const keysOf = ({ items }: Section): string[] => items.map(({ key }) => key);

function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** Keeps the line under the list true, and returns the function that asks for a fresh estimate. */
function setUpEstimate(node: EditorNode, picker: MeterPicker, selection: Selection): () => void {
  const note = new Note($("#meterline-estimate"));
  let pollMs = 0;
  const show = (): void => {
    const intervalMs = 1000 * Number(currentValue(node, "interval"));
    const inserts = { time: duration(pollMs), share: Math.max(1, Math.round((100 * pollMs) / intervalMs)) };
    if (pollMs === 0) note.clear();
    else if (!(intervalMs > 0)) note.show("info", t("meter-read.estimate.once", inserts));
    else if (intervalMs < pollMs) note.show("warning", t("meter-read.estimate.tooShort", inserts));
    else note.show("info", t("meter-read.estimate.share", inserts));
  };
  const adopt = (reply: { pollMs: number }): void => {
    pollMs = reply.pollMs;
    show();
  };
  // What keeps a poll from being estimated, such as an unknown meter, is flagged at its own field.
  const lookUp = latestOnly(adopt, () => adopt({ pollMs: 0 }));
  const refresh = debounced(100, () =>
    lookUp(call("estimate", { bus: picker.bus(), meters: picker.candidates(), values: selection.list() })),
  );
  fieldOf(node, "interval").on("input change", show);
  picker.onChange(refresh);
  return refresh;
}

export function openReadDialog(node: EditorNode): Dialog {
  const picker = new MeterPicker(node, t("meter-bus.shared.everyMeter"));
  const selection = new Selection(namesOf(node.values));
  const refreshEstimate = setUpEstimate(node, picker, selection);
  const isPicked = (section: Section, key: string): boolean =>
    selection.hasGroup(section.group) || selection.hasKey(key);
  const pickedIn = (section: Section): Item[] => section.items.filter(({ key }) => isPicked(section, key));
  const defaultNote = new Note($("#meterline-default-values"));
  let painters: (() => void)[] = [];

  function paint(): void {
    for (const painter of painters) painter();
    list.setSummaries((section) => {
      const picked = pickedIn(section);
      const counts = { picked: picked.length, total: section.items.length };
      if (picked.length === 0) return String(counts.total);
      if (selection.hasGroup(section.group)) return t("meter-read.wholeGroup", counts);
      return picked.length > NAMED_IN_SUMMARY
        ? t("meter-read.picked", counts)
        : picked.map(({ label }) => label).join(", ");
    });
    if (selection.list().length === 0) defaultNote.show("info", t("meter-read.defaultValues"));
    else defaultNote.clear();
  }

  function tickBox(label: string, state: () => object, set: (on: boolean) => void): JQuery {
    const box = input("checkbox", label).on("change", () => {
      set(isTicked(box));
      paint();
      refreshEstimate();
    });
    painters.push(() => box.prop(state()));
    return box;
  }

  const list = new ValueList({
    lead(section) {
      const { group } = section;
      if (group === STRAYS) return undefined;
      return tickBox(
        t(`meter-bus.group.${group}`),
        () => ({
          checked: selection.hasGroup(group),
          indeterminate: !selection.hasGroup(group) && pickedIn(section).length > 0,
        }),
        (on) => selection.setGroup(group, keysOf(section), on),
      );
    },
    row({ key, label }, section, { name, live, unit }) {
      const box = tickBox(
        label,
        () => ({ checked: isPicked(section, key) }),
        (on) => selection.setMember(section.group, keysOf(section), key, on),
      );
      return element("label").append(box, name, live, unit);
    },
  });

  function showModels(models: ModelDescription[]): void {
    const named = (key: string): boolean => selection.hasKey(key);
    const values = valuesOf(
      models,
      (value) => value.readable && !value.secret && (!value.byNameOnly || named(value.key)),
    );
    const known = new Set(values.flatMap(({ key, group }) => [key, group]));
    const strays = selection.list().filter((name) => !known.has(name) && name !== ALL_MEASUREMENTS);
    painters = [];
    list.setItems([...values, ...strays.map(strayItem)], t("meter-read.noValues"));
    list.unfold(({ group }) => group === STRAYS || list.sections.length === 1);
    paint();
  }

  picker.onModels(showModels);
  setUpLiveValues(
    picker,
    () => {
      if (list.openGroups().every((group) => group === STRAYS)) {
        const nothingPicked = selection.list().length === 0;
        list.unfold((section) => (nothingPicked ? isMeasured(section.group) : pickedIn(section).length > 0));
      }
      return [ALL_MEASUREMENTS, ...list.openGroups().filter((group) => group !== STRAYS)];
    },
    (reading) => list.setReading(reading),
  );
  return { collect: () => ({ values: selection.list() }) };
}
