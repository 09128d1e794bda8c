import type { ModelDescription } from "../messages";
import type { DraftBus, Failure, Routes } from "../nodes/routes/shapes";
import { textOf } from "./pure/properties";
import { t } from "./strings";
import { editedVariables } from "./variables";

/** The routes that fill in environment variables. */
const ON_THE_LINE: readonly (keyof Routes)[] = ["read", "start-scan"];

/** Adds the flow that the bus belongs to, and the variables that it would get there. */
function withScope(request: { bus: DraftBus }): object {
  const bus = { z: textOf(RED.nodes.node(textOf(request.bus.id))?.z), ...request.bus };
  return { ...request, bus, variables: editedVariables(bus) };
}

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
      data: JSON.stringify(ON_THE_LINE.includes(name) && "bus" in request ? withScope(request) : request),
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
