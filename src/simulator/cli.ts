#!/usr/bin/env node
import { messageOf } from "../errors";
import { HELP } from "./command/help";
import { parseCommand } from "./command/options";
import { UsageError } from "./command/parse";
import { preciseClock } from "./command/precise-clock";
import { serveSerial, serveTcp } from "./command/serve";

function fail(error: unknown): never {
  const isUsage = error instanceof UsageError;
  console.error(`meter-simulator: ${messageOf(error)}${isUsage ? "\nSee meter-simulator --help." : ""}`);
  process.exit(isUsage ? 2 : 1);
}

async function main(): Promise<void> {
  const command = parseCommand(process.argv.slice(2), preciseClock);
  if (command === "help") return void process.stdout.write(HELP);
  const { endpoint, line, summary, changes } = command;
  const service = await ("path" in endpoint
    ? serveSerial(line, endpoint.path, (error) => fail(`${endpoint.path} has failed: ${error.message}`))
    : serveTcp(line, endpoint.port, endpoint.host));

  for (const { afterSeconds, apply } of changes) {
    if (afterSeconds === 0) apply();
    else setTimeout(apply, afterSeconds * 1000);
  }
  const stop = (): void => {
    const { requests, silenceViolations, restViolations } = line.counts;
    console.log(`${requests} requests; ${silenceViolations} broke the silence, ${restViolations} a meter's rest.`);
    void service.close().finally(() => process.exit());
  };
  process.once("SIGINT", stop).once("SIGTERM", stop);

  const meters = line.meters.map(({ address, model }) => `${address}:${model.id}`);
  console.log(`Ready on ${service.where} with ${summary}. Meters: ${meters.join(" ")}`);
}

main().catch(fail);
