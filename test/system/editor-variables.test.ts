import assert from "node:assert/strict";
import { Editor } from "./editor/page";
import { Cable, cleanUp, type FlowNode, NodeRed, startSimulator } from "./support";

const text = (name: string, value: string) => ({ name, value, type: "str" });

function flowsWith(global: object[], ofTab: object[] = []): FlowNode[] {
  return [
    { id: "tab", type: "tab", label: "Meters", env: ofTab },
    { id: "note", z: "tab", type: "debug", wires: [] },
    { id: "globals", type: "global-config", env: global },
  ];
}

describe("environment variables in the dialog of a bus that is not deployed", () => {
  let editor: Editor | undefined;

  async function openWithMeter(flowsFor: (port: string) => FlowNode[]) {
    const cable = await new Cable().plugIn();
    await startSimulator({ serial: cable.meterEnd }, "--meter 1:integra-ci3");
    editor = await Editor.open(await NodeRed.start({ flows: flowsFor(cable.busEnd) }));
    return cable.busEnd;
  }

  async function assertScanFindsMeter(picture: string, scope = "") {
    await editor.addBus();
    await editor.dialog.locator("#red-ui-editor-config-scope").selectOption(scope);
    await editor.field("path").fill("${METER_PORT}");
    await editor.dialog.locator("#meterline-scan-to").fill("1");
    await editor.button("Scan").click();
    await editor
      .meterRow(0)
      .or(editor.dialog.getByText(/is not set|is unavailable/))
      .first()
      .waitFor();
    await editor.picture(picture);
    assert.deepEqual(await editor.meterRows(), ["meter-1 1 integra-ci3"]);
    assert.equal(await editor.field("path").inputValue(), "${METER_PORT}");
  }

  afterEach(async () => {
    await cleanUp();
    editor?.assertNoErrors();
  });

  it("takes a global one, also where only the runtime can work it out", async () => {
    await openWithMeter((port) => flowsWith([{ name: "METER_PORT", value: JSON.stringify(port), type: "jsonata" }]));
    await assertScanFindsMeter("global-variable");
  });

  it("takes the flow's own before a global one, for a bus of that flow", async () => {
    await openWithMeter((port) =>
      flowsWith(
        [text("METER_PORT", "/absent"), text("REAL", port)],
        [{ name: "METER_PORT", value: "REAL", type: "env" }],
      ),
    );
    await assertScanFindsMeter("flow-variable", "tab");
  });

  it("takes one as the editor has it, before that is deployed", async () => {
    const port = await openWithMeter(() => flowsWith([text("METER_PORT", "/absent")]));
    await editor.page.evaluate(`RED.nodes.node("globals").env[0].value = ${JSON.stringify(port)}`);
    await assertScanFindsMeter("edited-variable");
  });

  it("keeps back what the settings exclude", async () => {
    editor = undefined;
    const red = await NodeRed.start({ env: { HIDDEN: "not-for-flows" }, settings: { envVarExcludes: ["HIDDEN"] } });
    const response = await fetch(`${red.url}/meter-bus/start-scan`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ bus: { transport: "simulator", baudRate: "${HIDDEN}" }, from: 1, to: 1 }),
    });
    assert.match((await response.json()).error.message, /is not set/);
  });
});
