import assert from "node:assert/strict";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { cleanUp, freePort, freshClone, launchBrowser, LOOPBACK, onCleanUp, Program, run, userEnv } from "./support";

const METERS = ["main", "lighting", "hvac", "workshop", "kitchen"];

describe("npm start on a fresh clone", function () {
  this.timeout(600_000);
  let clone: string;
  before(async () => (clone = await freshClone()));
  afterEach(cleanUp);

  // Where NODE_ENV is production, a plain install would leave Node-RED itself out.
  const npmStart = (port: number | string) =>
    new Program("npm", ["start"], { cwd: clone, env: { ...userEnv(), NODE_ENV: "production", PORT: `${port}` } });

  async function start() {
    const port = await freePort();
    const demo = npmStart(port);
    const [, editor, dashboard] = await demo.untilOutput(/Editor: +(\S+)\nDashboard: +(\S+)\n/, 500_000);
    assert.equal(editor, `http://127.0.0.1:${port}/`);
    return { demo, editor, dashboard: dashboard! };
  }

  it("installs what it needs, prints the first readings, and shows them on the dashboard", async () => {
    const { demo, dashboard } = await start();
    for (const name of METERS) await demo.untilOutput(new RegExp(`^${name} \\(.*activeEnergyImport [\\d.]+ kWh`, "m"));

    const page = await (await launchBrowser()).newPage();
    await page.goto(dashboard);
    for (const name of METERS) {
      await page.locator("tr", { hasText: new RegExp(`${name}.*\\d,\\d{3}\\.\\d`) }).waitFor();
      await page.locator("tr", { hasText: new RegExp(`${name}.*online\\s*\\d+`) }).waitFor();
    }
    assert.doesNotMatch(demo.output, /\[error\]/);
    assert.equal(await run("git", ["status", "--porcelain"], { cwd: clone }), "");
  });

  it("keeps a user's edits for the next start", async () => {
    const first = await start();
    const flows = await (await fetch(`${first.editor}flows`)).json();
    flows.find(({ type }) => type === "meter-bus").meters[0].name = "renamed";
    const headers = { "Content-Type": "application/json" };
    const deployed = await fetch(`${first.editor}flows`, { method: "POST", headers, body: JSON.stringify(flows) });
    assert.equal(deployed.status, 204);
    await first.demo.stop("SIGINT");

    const { demo } = await start();
    await demo.untilOutput(/^renamed \(integra-ci3\): /m);
    assert.doesNotMatch(demo.output, /Installing/);
  });

  it("says what to do about a port that is busy or no port at all", async () => {
    const occupant = createServer().listen(0, LOOPBACK);
    onCleanUp(() => occupant.close());
    await once(occupant, "listening");
    const { port } = occupant.address() as AddressInfo;

    for (const [given, advice] of [
      [port, `Port ${port} is in use`],
      ["http", 'PORT must be a number from 1 to 65535, not "http"'],
    ] as const) {
      const demo = npmStart(given);
      assert.equal(await demo.exited, 1);
      assert.ok(demo.output.includes(advice), demo.output);
    }
  });
});
