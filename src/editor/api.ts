import type { ModelDescription } from "../messages";
import type { DraftBus, Failure, Routes } from "../nodes/routes/shapes";
import { t } from "./strings";

function explain({ status }: JQuery.jqXHR): string {
  if (status === 401) return t("meter-bus.shared.forbidden");
  if (status === 413) return t("meter-bus.shared.tooLarge");
  return t("meter-bus.shared.unreachable", { status });
}

/** Through jQuery, to which the editor adds its root path and the user's token. */
export function call<Name extends keyof Routes>(
  name: Name,
  request: Routes[Name]["request"],
): Promise<Routes[Name]["reply"]> {
  return new Promise((resolve, reject) => {
    void $.ajax({
      url: `meter-bus/${name}`,
      method: "POST",
      contentType: "application/json",
      dataType: "json",
      data: JSON.stringify(request),
      success: (reply: Routes[Name]["reply"] | Failure) =>
        "error" in reply ? reject(new Error(reply.error.message)) : resolve(reply),
      error: (response) => reject(new Error(explain(response))),
    });
  });
}

export const describedBefore = new Map<string, ModelDescription>();

export async function describe(bus: DraftBus, models: string[]): Promise<ModelDescription[]> {
  const { descriptions } = await call("describe", { bus, models });
  for (const description of descriptions) describedBefore.set(description.model, description);
  return descriptions;
}

/** Of lookups that overlap, as when the user types, only the last one made is heard. */
export function latestOnly<Reply>(
  onReply: (reply: Reply) => void,
  onError: (error: unknown) => void,
): (lookup: Promise<Reply>) => void {
  let latest: Promise<Reply>;
  return (lookup) => {
    latest = lookup;
    lookup.then(
      (reply) => lookup === latest && onReply(reply),
      (error: unknown) => lookup === latest && onError(error),
    );
  };
}
