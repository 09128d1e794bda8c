import { describeLine } from "../catalogue/describe";
import type { Station } from "./station";

/** What to look at when a meter does not answer. */
export function checks({ counts, model, misnumbered }: Station): string {
  const factory =
    model?.factoryLine && counts.replies === 0 ? ` A new one is set to ${describeLine(model.factoryLine)}.` : "";
  const late = counts.lateReplies > 0 ? " Some of its replies came too late, so a longer time-out may help." : "";
  const clue = misnumbered ? ` Last time, ${misnumbering(misnumbered)}` : late;
  return `Check its power, address, baud rate and parity, and the A/B wiring.${factory}${clue}`;
}

export function misnumbering({ asked, got }: NonNullable<Station["misnumbered"]>): string {
  return (
    `the gateway answered request ${asked} under the transaction number ${got}, so the reply could be another ` +
    "request's. Look for newer firmware, or set the gateway to pass raw bytes and choose a serial server on the bus."
  );
}
