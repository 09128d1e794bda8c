import type { NodeAPI } from "node-red";
import { MeterError, messageOf } from "../../errors";
import { describeModels, metersInSchedule, previewMap, summariseModels } from "./catalogue";
import { listPorts } from "./ports";
import { type Fields, isFields, objectIn, textIn, textsIn } from "./request";
import type { Failure, Routes } from "./shapes";

type Reply<Name extends keyof Routes> = Routes[Name]["reply"];

/** Adds the routes that the dialogs call. Those that reach a port or a host need write permission. */
export function registerRoutes(RED: NodeAPI): void {
  function route<Name extends keyof Routes>(
    name: Name,
    permission: "read" | "write",
    handle: (request: Fields) => Reply<Name> | Promise<Reply<Name>>,
  ): void {
    RED.httpAdmin.post(`/meter-bus/${name}`, RED.auth.needsPermission(`meter-bus.${permission}`), async (req, res) => {
      const fail = (status: number, code: string, message: string): unknown =>
        res.status(status).json({ error: { code, message } } satisfies Failure);
      // Another site's page can post a form here, but not JSON.
      if (!req.is("json") || !isFields(req.body)) return void fail(400, "INVALID_INPUT", "Send a JSON object.");
      try {
        res.json(await handle(req.body));
      } catch (error) {
        // A silent meter or a half-typed map is an answer, and a browser would log any other status as an error.
        if (error instanceof MeterError) return void fail(200, error.code, error.message);
        RED.log.error(`meter-bus/${name}: ${messageOf(error)}`);
        res.sendStatus(500);
      }
    });
  }

  route("ports", "read", async () => ({ ports: await listPorts() }));
  route("models", "read", () => ({ models: summariseModels() }));
  route("describe", "read", (request) => ({
    descriptions: describeModels(objectIn(request, "bus"), textsIn(request, "models")),
  }));
  route("preview-map", "read", (request) => ({ rows: previewMap(objectIn(request, "map")) }));
  route("read-schedule", "read", (request) => ({
    meters: metersInSchedule(objectIn(request, "bus"), textIn(request, "text")),
  }));
}
