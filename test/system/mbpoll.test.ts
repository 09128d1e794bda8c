import assert from "node:assert/strict";
import { Cable, cleanUp, freePort, LOOPBACK, run, startSimulator } from "./support";

const METERS =
  "--frozen --meter 1:integra-ci3 --meter 4:em26-96 --meter 5:legrand-04686 " +
  "--set 1:voltageL1N=230.2 --set 4:voltageL1N=230.5 --set 5:voltageL1N=231";

/** One poll, with addresses as on the wire. Gives the values that mbpoll printed. */
async function mbpoll(link: string[], flags: string) {
  const output = await run("mbpoll", ["-1", "-0", "-o", "5", ...flags.split(" "), ...link]);
  return [...output.matchAll(/^\[\d+\]:\s+(\S+)/gm)].map(([, value]) => value);
}

const LINKS = {
  async "a pty"() {
    const cable = await new Cable().plugIn();
    await startSimulator({ serial: cable.meterEnd }, METERS);
    return ["-m", "rtu", "-b", "9600", "-P", "none", cable.busEnd];
  },
  async "Modbus TCP"() {
    const port = await freePort();
    await startSimulator({ port }, `--framing tcp ${METERS}`);
    return ["-m", "tcp", "-p", `${port}`, LOOPBACK];
  },
};

for (const [name, open] of Object.entries(LINKS)) {
  describe(`mbpoll on the simulator, over ${name}`, () => {
    let link: string[];
    before(async () => (link = await open()));
    after(cleanUp);

    it("reads a Ci3's float, high word first", async () => {
      assert.deepEqual(await mbpoll(link, "-a 1 -t 3:float -B -r 0"), ["230.2"]);
    });

    it("reads an EM26's integer, low word first", async () => {
      assert.deepEqual(await mbpoll(link, "-a 4 -t 3:hex -r 0 -c 2"), ["0x0901", "0x0000"]);
    });

    it("reads a Legrand's millivolts and identifier", async () => {
      assert.deepEqual(await mbpoll(link, "-a 5 -t 4:int -B -r 4096"), ["231000"]);
      assert.deepEqual(await mbpoll(link, "-a 5 -t 4:hex -r 768"), ["0x0011"]);
    });

    it("is refused a read longer than the EM26 allows", async () => {
      await assert.rejects(mbpoll(link, "-a 4 -t 3 -r 0 -c 12"), /Illegal data (value|address)/);
    });
  });
}
