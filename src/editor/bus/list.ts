import { type Entry, numberOrText, textOf } from "../pure/properties";
import { valueOf } from "../widgets";

/** The items of an editable list, less one that is fading out after its removal. None once it is closed. */
export function itemsOf<Item>(list: JQuery): Item[] {
  const contents = list
    .children(":not(.red-ui-editableList-item-deleting)")
    .children(".red-ui-editableList-item-content");
  return contents.toArray().flatMap((content) => ($(content).data("data") as Item | undefined) ?? []);
}

export interface Binding {
  /** Left out of the entry while blank. */
  optional?: boolean;
  numeric?: boolean;
}

/** Ties a field to one property of an entry. The entry's other properties stay exactly as they were. */
export function bind(field: JQuery, entry: Entry, property: string, { optional, numeric }: Binding = {}): JQuery {
  return field
    .attr("data-field", property)
    .val(textOf(entry[property]))
    .on("input change", () => {
      const text = valueOf(field);
      if (optional && text.trim() === "") delete entry[property];
      else entry[property] = numeric ? numberOrText(text) : text;
    });
}
