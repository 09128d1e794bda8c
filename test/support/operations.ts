import assert from "node:assert/strict";
import { broadcastReset, resetMeter } from "../../src/meter/reset";
import { writeSettings } from "../../src/meter/write";
import { broadcastSettings } from "../../src/meter/write/broadcast";
import { hexOf, rig } from "./rig";

export const isWrite = ({ pdu }) => pdu[0] === 6 || pdu[0] === 16;

/** Address and PDU as hex: the frame without its CRC. */
export const frameOf = ({ address, pdu }) => hexOf(Buffer.from([address, ...pdu]));

/** A rig whose first meter is written to and reset. `device` is that meter in the simulator. */
export function bench(meters, options?) {
  const parts = rig(meters, options);
  const { line, meter, run, sim } = parts;
  return {
    ...parts,
    device: sim.meters[0],
    write: (payload, given?) => run(writeSettings(line, meter, payload, given)),
    reset: (target, given = { confirmed: true }) => run(resetMeter(meter, target, given)),
    writeAll: (payload, given?) => run(broadcastSettings(line, meter, payload, given)),
    resetAll: (target, given = { confirmed: true }) => run(broadcastReset(line, meter, target, given)),
    frames: () => sim.requests.map(frameOf),
    writes: () => sim.requests.filter(isWrite).map(frameOf),
    /** Applies the intervention to each request from the first that `starts` picks. */
    from(starts, intervention) {
      let started = false;
      sim.intercept = (request) => {
        started ||= starts(request);
        return started ? intervention : undefined;
      };
    },
  };
}

/** The error that the promise ends in, once its code is checked. */
export async function failure(promise, code, text = /./) {
  const error = await promise.then(
    (result) => assert.fail(`Expected ${code}, but got ${JSON.stringify(result)}`),
    (thrown) => thrown,
  );
  assert.equal(error.code, code, error.stack);
  assert.match(error.message, text);
  return error;
}
