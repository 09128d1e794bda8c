import type { Reading } from "../../messages";
import type { DraftBus, MapRow } from "../../nodes/routes/shapes";
import { call, latestOnly } from "../api";
import { type Entry, entriesOf, isBlank, textOf } from "../pure/properties";
import { t } from "../strings";
import {
  button,
  debounced,
  element,
  input,
  labelled,
  needsWriting,
  Note,
  onAction,
  showValue,
  valueOf,
} from "../widgets";
import { bind } from "./list";
import { uploadButton } from "./upload";

const EXAMPLE = "key,register,type,scale,unit\nvoltageL1N,30001,float32,1,V\nactiveEnergyImport,40101,uint32,10,Wh";
const COLUMNS = ["key", "function", "address", "type", "value"];
/** A map may have thousands of rows; the test read asks only for those shown. */
const PREVIEW_ROWS = 200;

/** One of the user's own register maps, with its preview and test read. */
export class MapCard {
  readonly element = element("div", "meterline-map");
  readonly name: JQuery;
  private readonly note = new Note();
  private readonly readNote = new Note();
  private readonly table = element("tbody");
  private readonly address = input("text", t("meter-bus.maps.testAddress"), "meterline-test-address");
  private readonly checked = element("div").hide();
  private cells = new Map<string, JQuery>();

  constructor(
    readonly entry: Entry,
    private readonly draft: () => DraftBus,
  ) {
    this.name = bind(input("text", t("meter-bus.maps.model"), "meterline-wide"), entry, "model");
    const maxWords = input("text", t("meter-bus.maps.maxWords")).attr("placeholder", t("meter-bus.automatic"));
    const text = element("textarea").attr({ "aria-label": t("meter-bus.maps.text"), placeholder: EXAMPLE, rows: 5 });
    const test = needsWriting(button("bolt", t("meter-bus.maps.test")).addClass("meterline-test"));
    const head = element("tr").append(COLUMNS.map((name) => element("th", "", t(`meter-bus.maps.column.${name}`))));
    const upload = uploadButton(this.note, (content, fileName) => {
      if (isBlank(entry.model)) this.name.val(fileName.replace(/\.\w+$/, "")).trigger("change");
      text.val(content).trigger("change");
    });
    const settings = element("div", "meterline-line").append(
      labelled(t("meter-bus.maps.model"), this.name).addClass("meterline-wide"),
      labelled(t("meter-bus.maps.maxWords"), bind(maxWords, entry, "maxWords", { optional: true, numeric: true })),
      upload,
    );
    this.checked.append(
      element("div", "meterline-preview").append(element("table").append(element("thead").append(head), this.table)),
      element("div", "meterline-line").append(test, labelled(t("meter-bus.maps.testAddress"), this.address)),
      this.readNote.element,
    );
    bind(text.attr({ wrap: "off", spellcheck: "false" }), entry, "text");
    this.element.append(settings, text, this.note.element, this.checked);
    onAction(test, this.readNote, () => this.testRead());
    this.keepPreviewing(text.add(this.name).add(maxWords));
  }

  private keepPreviewing(fields: JQuery): void {
    const lookUp = latestOnly<{ rows: MapRow[] } | undefined>(
      (reply) => this.preview(reply?.rows),
      (error) => {
        this.preview(undefined);
        this.note.fail(error);
      },
    );
    let last: string;
    const refresh = (): void => {
      // A field also reports a change when it loses the focus, which must not wipe a test read.
      if (JSON.stringify(this.entry) === last) return;
      last = JSON.stringify(this.entry);
      lookUp(isBlank(this.entry.text) ? Promise.resolve(undefined) : call("preview-map", { map: this.entry }));
    };
    fields.on("input change", debounced(250, refresh));
    refresh();
  }

  private preview(rows: MapRow[] | undefined): void {
    this.checked.toggle(rows !== undefined);
    this.readNote.clear();
    this.cells = new Map();
    if (!rows) return this.note.show("info", t("meter-bus.maps.paste"));
    const counts = { total: rows.length, shown: PREVIEW_ROWS };
    this.note.show("ok", t(rows.length > PREVIEW_ROWS ? "meter-bus.maps.goodAndLong" : "meter-bus.maps.good", counts));
    this.table.empty().append(rows.slice(0, PREVIEW_ROWS).map((row) => this.tableRow(row)));
    const user = entriesOf(this.draft().meters).find((meter) => meter.model === this.entry.model);
    if (valueOf(this.address) === "") this.address.val(textOf(user?.address ?? 1));
  }

  private tableRow({ key, label, unit, fn, address, type, lowWordFirst }: MapRow): JQuery {
    const live = element("span", "meterline-live");
    this.cells.set(key, live);
    const texts = [key, `0${fn}`, address, lowWordFirst ? t("meter-bus.maps.lowFirst", { type }) : type];
    return element("tr")
      .attr({ "data-key": key, title: label })
      .append(texts.map((text) => element("td", "", text)))
      .append(element("td").append(live, element("span", "meterline-unit", unit)));
  }

  private async testRead(): Promise<void> {
    const { cells } = this;
    const show = (reading?: Reading): void => cells.forEach((cell, key) => showValue(cell, key, reading));
    const { model } = this.entry;
    const address = valueOf(this.address);
    const meter = { name: t("meter-bus.maps.testMeter"), address, model };
    const bus = { ...this.draft(), maps: [this.entry] };
    show();
    this.readNote.clear();
    show(await call("read", { bus, meter, values: [...cells.keys()] }));
    if (cells === this.cells) this.readNote.show("ok", t("meter-bus.maps.compare", { address }));
  }
}
