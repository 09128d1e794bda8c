import { systemClock } from "../src/clock";
import type { SimulatedLine } from "../src/simulator";
import { parseCommand } from "../src/simulator/command/options";
import { Cable, startSimulator } from "../test/system/support";
import { bestPlan, LATENCY_MS, n2PollMs } from "./limit";

/** A pty, or a gateway on loopback, with frozen meters behind it, so that the truth is known without asking the line. */
export class Site {
  readonly cable = new Cable();
  readonly isN2: boolean;
  readonly isGateway: boolean;
  /** The gateway's, once the meters have started. */
  port = 0;
  /** A copy of the simulator's line, made from the same flags, that carries no traffic. */
  readonly twin: SimulatedLine;
  private readonly flags: string;

  constructor(flags: string) {
    this.flags = `${flags} --frozen --latency ${LATENCY_MS}`;
    this.isN2 = flags.includes("--protocol n2");
    this.isGateway = flags.includes("--framing tcp");
    const place = this.isGateway ? ["--port", "0"] : ["--serial", this.cable.meterEnd];
    const command = parseCommand([...place, ...this.flags.split(" ")], systemClock);
    if (command === "help") throw new Error("A case cannot ask for help");
    for (const { apply } of command.changes) apply();
    this.twin = command.line;
  }

  /** The least time that one full reading takes. A site's meters are all of one model. */
  get readingMs(): number {
    const { settings, meters } = this.twin;
    return this.isN2 ? n2PollMs(meters[0].model, settings) : bestPlan(meters[0].model, settings).ms;
  }

  /** Gives the function that stops it, and tells how many requests came too soon. */
  async startMeters(): Promise<() => Promise<number>> {
    const simulator = await startSimulator(this.isGateway ? { port: 0 } : { serial: this.cable.meterEnd }, this.flags);
    if (this.isGateway) this.port = Number((await simulator.untilOutput(/Ready on \S+:(\d+) /))[1]);
    return async () => {
      await simulator.stop();
      const counts = /(\d+) broke the silence, (\d+) a meter's rest/.exec(simulator.output);
      if (!counts) throw new Error(`The simulator gave no counts:\n${simulator.output}`);
      // Where a model has a rest, it is the longer of the two.
      return Math.max(Number(counts[1]), Number(counts[2]));
    };
  }
}
