import { decodeFile } from "../../catalogue/own/decode-file";
import { t } from "../strings";
import { button, input, type Note } from "../widgets";

/** What the longest text takes in UTF-16. The text itself is judged by the server. */
const LARGEST_FILE_BYTES = 2_000_002;

async function textIn(file: File): Promise<string> {
  if (file.size > LARGEST_FILE_BYTES) throw new Error(t("meter-bus.upload.tooLarge", { file: file.name }));
  return decodeFile(new Uint8Array(await file.arrayBuffer()));
}

export function uploadButton(note: Note, onText: (text: string, fileName: string) => void): JQuery {
  const label = t("meter-bus.upload.label");
  const chooser = input("file", label).attr("accept", ".csv,.tsv,.txt").hide();
  chooser.on("change", () => {
    const file = (chooser.prop("files") as FileList)[0];
    if (!file) return;
    void textIn(file)
      .then((text) => onText(text, file.name))
      .catch((error: unknown) => note.fail(error))
      .finally(() => chooser.val(""));
  });
  return button("upload", label)
    .on("click", () => chooser.trigger("click"))
    .add(chooser);
}
