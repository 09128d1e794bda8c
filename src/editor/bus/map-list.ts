import type { DraftBus } from "../../nodes/routes/shapes";
import { type Entry, textOf } from "../pure/properties";
import { t } from "../strings";
import { itemsOf } from "./list";
import { MapCard } from "./map-card";

export interface MapListener {
  renamed(from: string, to: string): void;
  changed(): void;
}

export class MapList {
  private readonly list = $("#meterline-maps");

  constructor(
    maps: Entry[],
    private readonly draft: () => DraftBus,
    private readonly listener: MapListener,
  ) {
    const addBlank = (): unknown => this.add({ model: "", text: "" }).name.trigger("focus");
    this.list.attr("data-empty", t("meter-bus.maps.empty")).editableList<MapCard>({
      height: "auto",
      addButton: false,
      buttons: [{ id: "meterline-add-map", label: t("meter-bus.maps.add"), icon: "fa fa-plus", click: addBlank }],
      removable: true,
      scrollOnAdd: false,
      addItem: (container, _index, card) => void container.append(card.element),
      removeItem: () => listener.changed(),
    });
    for (const map of maps) this.add({ ...map });
  }

  /** Without a card that was added and left empty. */
  entries(): Entry[] {
    const entries = itemsOf<MapCard>(this.list).map(({ entry }) => ({ ...entry }));
    return entries.filter(({ model, text }) => model !== "" || text !== "");
  }

  names(): string[] {
    return this.entries().map(({ model }) => textOf(model).trim());
  }

  private add(entry: Entry): MapCard {
    const card = new MapCard(entry, this.draft);
    let name = textOf(entry.model).trim();
    card.name.on("change", () => {
      const renamed = textOf(entry.model).trim();
      if (renamed !== "") {
        if (!this.names().includes(name)) this.listener.renamed(name, renamed);
        name = renamed;
      }
      card.name.toggleClass("input-error", this.names().filter((other) => other === renamed).length > 1);
      this.listener.changed();
    });
    this.list.editableList("addItem", card);
    return card;
  }
}
