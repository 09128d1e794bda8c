import type { FoundDevice } from "../../messages";
import { findMeter, freeAddress, freeName, meterProblems } from "../pure/meters";
import { type Entry, textOf } from "../pure/properties";
import { t } from "../strings";
import { element } from "../widgets";
import { itemsOf } from "./list";
import { MeterRow } from "./meter-row";
import type { Models } from "./models";

export class MeterList {
  private readonly list = $("#meterline-meters");

  constructor(
    meters: Entry[],
    private readonly models: Models,
    onPaste: () => void,
  ) {
    const titles = ["name", "address", "model"].map((name) => element("span", "", t(`meter-bus.meters.${name}`)));
    this.list.attr("data-empty", t("meter-bus.meters.empty")).editableList<MeterRow>({
      header: element("div").append(element("div", "meterline-columns").append(titles)),
      height: "auto",
      addButton: false,
      buttons: [
        {
          id: "meterline-add-meter",
          label: t("meter-bus.meters.add"),
          icon: "fa fa-plus",
          click: () => this.addNext(),
        },
        { id: "meterline-paste", label: t("meter-bus.schedule.open"), icon: "fa fa-clipboard", click: onPaste },
      ],
      removable: true,
      sortable: true,
      scrollOnAdd: false,
      addItem: (container, _index, row) => void container.append(row.element),
      removeItem: () => this.check(),
    });
    this.list.on("input change", () => this.check());
    for (const meter of meters) this.add({ ...meter });
    this.check();
  }

  entries(): Entry[] {
    return this.rows().map(({ entry }) => ({ ...entry }));
  }

  refresh(): void {
    for (const row of this.rows()) row.refresh();
    this.check();
  }

  renameModel(from: string, to: string): void {
    for (const { entry } of this.rows()) if (from !== "" && entry.model === from) entry.model = to;
  }

  /** A schedule is the authority on the addresses that it names; their options stay. */
  merge(meters: Entry[]): { added: number; updated: number } {
    let added = 0;
    for (const meter of meters) {
      const row = this.rowAt(meter.address);
      if (row) Object.assign(row.entry, meter);
      else {
        this.add(meter);
        added++;
      }
    }
    this.refresh();
    return { added, updated: meters.length - added };
  }

  /** Adds a device that a scan found, and says whether it was new. What the user has listed is never changed. */
  adopt({ address, model, candidates }: FoundDevice): boolean {
    const listed = this.rowAt(address);
    const titles = (ids: string[]): string => ids.map((id) => this.models.titleOf(id)).join(", ");
    const row = listed ?? this.add({ name: freeName(this.entries(), address), address, model: model ?? "" });
    const chosen = textOf(row.entry.model);
    const others = candidates.filter((id) => id !== chosen);
    if (listed && model !== null && this.models.find(chosen) && !candidates.includes(chosen)) {
      row.setRemark("warning", t("meter-bus.scan.answersAs", { models: titles(candidates) }));
    } else if (!listed && others.length > 0) {
      row.setRemark("warning", t("meter-bus.scan.lookAlikes", { models: titles(others) }));
    } else row.setRemark("ok", t(listed ? "meter-bus.scan.answers" : "meter-bus.scan.added"));
    this.check();
    return !listed;
  }

  has(address: number): boolean {
    return this.rowAt(address) !== undefined;
  }

  private rows(): MeterRow[] {
    return itemsOf<MeterRow>(this.list);
  }

  private rowAt(address: unknown): MeterRow | undefined {
    return this.rows().find(({ entry }) => findMeter([entry], address));
  }

  private add(entry: Entry): MeterRow {
    const row = new MeterRow(entry, this.models);
    this.list.editableList("addItem", row);
    return row;
  }

  private addNext(): void {
    const meters = this.entries();
    const address = freeAddress(meters);
    const row = this.add({ name: freeName(meters, address), address, model: meters.at(-1)?.model ?? "" });
    this.check();
    row.field("name").trigger("focus").trigger("select");
  }

  private check(): void {
    const problems = meterProblems(this.entries(), (id) => this.models.limitsOf(id), this.models.transport());
    this.rows().forEach((row, index) => row.showProblems(problems[index] ?? []));
  }
}
