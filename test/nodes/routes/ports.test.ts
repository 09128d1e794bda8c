import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { listPorts } from "../../../src/nodes/routes/ports";

describe("the list of serial ports", () => {
  let deviceFolder;
  const at = (name) => path.join(deviceFolder, name);

  beforeEach(() => {
    deviceFolder = realpathSync(mkdtempSync(path.join(tmpdir(), "devices-")));
    for (const name of ["ttyS0", "ttyUSB0", "ttyUSB2", "ttyUSB10", "null"]) writeFileSync(at(name), "");
    mkdirSync(at("serial/by-id"), { recursive: true });
    symlinkSync("../../ttyUSB0", at("serial/by-id/usb-FTDI-port0"));
    symlinkSync("../../ttyUSB7", at("serial/by-id/unplugged"));
  });
  afterEach(() => rmSync(deviceFolder, { recursive: true }));

  it("offers a stable name first, in place of the device behind it", async () => {
    const list = async () => [
      { path: at("ttyS0") },
      { path: at("ttyUSB2") },
      { path: at("ttyUSB0"), manufacturer: "FTDI" },
    ];
    assert.deepEqual(await listPorts({ list, deviceFolder }), [
      { path: at("serial/by-id/usb-FTDI-port0"), detail: `${at("ttyUSB0")}, FTDI` },
      { path: at("ttyUSB2"), detail: "" },
      { path: at("ttyS0"), detail: "" },
    ]);
  });

  it("looks for itself where udevadm is missing", async () => {
    const ports = await listPorts({ list: () => Promise.reject(new Error("spawn udevadm ENOENT")), deviceFolder });
    assert.deepEqual(
      ports.map((port) => path.basename(port.path)),
      ["usb-FTDI-port0", "ttyUSB2", "ttyUSB10"],
    );
  });

  it("takes Windows's ports, where there is no device folder", async () => {
    const ports = await listPorts({ list: async () => [{ path: "COM3" }], deviceFolder: at("absent") });
    assert.deepEqual(ports, [{ path: "COM3", detail: "" }]);
  });
});
