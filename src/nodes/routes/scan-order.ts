import { type BusConfig, parseBusConfig } from "../../config/bus-config";
import { hasCode, MeterError } from "../../errors";
import { scan } from "../../meter/diag/scan";
import { MeterLine } from "../../meter/meter-line";
import type { DialogLines } from "./lines";
import type { ScanOrder } from "./scans";
import type { DraftBus, ScanRequest } from "./shapes";

/** The list helps a scan, but a half-typed one must not prevent it. */
function withUsableList(draft: DraftBus): DraftBus {
  try {
    parseBusConfig(draft);
    return draft;
  } catch (error) {
    if (!hasCode(error, "INVALID_CONFIG")) throw error;
    return { ...draft, meters: [] };
  }
}

function assertMayHunt(bus: DraftBus, { endpoint, protocol }: BusConfig): void {
  if (endpoint.transport !== "serial" || protocol !== "modbus") {
    throw new MeterError("UNSUPPORTED", "Other baud rates can be tried only with Modbus on a serial port.");
  }
  if (MeterLine.holding(bus)?.temporary === false) {
    const remedy = "Disable that bus and deploy, then try again.";
    throw new MeterError(
      "PORT_UNAVAILABLE",
      `A deployed bus holds ${endpoint.path}, so its rate cannot be changed. ${remedy}`,
    );
  }
}

export function scanOrder(lines: DialogLines, { bus: draft, from, to, thorough, hunt }: ScanRequest): ScanOrder {
  const bus = withUsableList(draft);
  const config = parseBusConfig(bus);
  if (hunt) assertMayHunt(bus, config);
  const { baudRate, parity } = config.line;
  return {
    from,
    to,
    hunt,
    rate: { baudRate, parity },
    scanLeg: ({ rate, ...range }, signal, onProgress) =>
      lines.use({ ...bus, ...rate }, async (line) => {
        const result = await scan(line, { ...range, thorough, signal, onProgress });
        if (result.cancelled && !signal.aborted) throw new MeterError("CANCELLED", "The line was closed.");
        return result;
      }),
  };
}
