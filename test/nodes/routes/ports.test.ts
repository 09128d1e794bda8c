import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { listPorts } from "../../../src/nodes/routes/ports";

describe("the list of serial ports", () => {
  let deviceFolder;
  const at = (name) => path.join(deviceFolder, name);
  const noUdevadm = () => Promise.reject(new Error("spawn udevadm ENOENT"));

  function write(name, text) {
    mkdirSync(path.dirname(at(name)), { recursive: true });
    writeFileSync(at(name), text);
  }

  async function offered(list) {
    const ports = await listPorts({ list, deviceFolder, classFolder: at("class") });
    return ports.map((port) => path.relative(deviceFolder, port.path));
  }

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
    const ports = await listPorts({ list: noUdevadm, deviceFolder });
    assert.deepEqual(
      ports.map((port) => path.basename(port.path)),
      ["usb-FTDI-port0", "ttyUSB2", "ttyUSB10", "ttyS0"],
    );
  });

  it("leaves out a ttyS that has no UART behind it, where udevadm is missing", async () => {
    write("ttyS1", "");
    write("class/ttyS0/type", "1\n");
    write("class/ttyS1/type", "0\n");
    assert.deepEqual((await offered(noUdevadm)).slice(-2), ["ttyUSB10", "ttyS0"]);
  });

  describe("with adapters whose by-id link may be another's", () => {
    const BY_SOCKET = ["serial/by-id/usb-FTDI-port0", "serial/by-path/usb-0:1.2", "serial/by-path/usb-0:1.10"];
    const listing = (second, tenth) => async () => [
      { path: at("ttyUSB0"), serialNumber: "A50285BI" },
      { path: at("ttyUSB2"), serialNumber: second },
      { path: at("ttyUSB10"), serialNumber: tenth },
    ];

    beforeEach(() => {
      mkdirSync(at("serial/by-path"));
      for (const number of [0, 2, 10]) {
        symlinkSync(`../../ttyUSB${number}`, at(`serial/by-path/usb-0:1.${number}`));
        symlinkSync(`../../ttyUSB${number}`, at(`serial/by-path/usbv2-0:1.${number}`));
      }
      symlinkSync("../../ttyUSB2", at("serial/by-id/usb-1a86_USB_Serial-if00-port0"));
    });

    for (const [what, second, tenth] of [
      ["two have no serial number", undefined, undefined],
      ["one has none, and its twin is yet to come", undefined, "B1"],
      ["two have the same", "A1", "A1"],
      ["one has its chip's factory number", "0001", "B1"],
    ]) {
      it(`offers by-path where ${what}`, async () => {
        assert.deepEqual(await offered(listing(second, tenth)), BY_SOCKET);
      });
    }

    it("keeps by-id for the two ports of one adapter", async () => {
      symlinkSync("../../ttyUSB10", at("serial/by-id/usb-1a86_USB_Serial-if01-port0"));
      const folders = (await offered(listing("A1", "A1"))).map((name) => path.dirname(name));
      assert.deepEqual(folders, Array(3).fill("serial/by-id"));
    });

    it("asks the kernel for the serial numbers where udevadm is missing", async () => {
      write("usb/1-1/serial", "A50285BI\n");
      mkdirSync(at("usb/1-1/1-1:1.0/ttyUSB0"), { recursive: true });
      mkdirSync(at("class/ttyUSB0"), { recursive: true });
      symlinkSync(at("usb/1-1/1-1:1.0/ttyUSB0"), at("class/ttyUSB0/device"));
      assert.deepEqual(await offered(noUdevadm), [...BY_SOCKET, "ttyS0"]);
    });
  });

  it("takes Windows's ports, where there is no device folder", async () => {
    const ports = await listPorts({ list: async () => [{ path: "COM3" }], deviceFolder: at("absent") });
    assert.deepEqual(ports, [{ path: "COM3", detail: "" }]);
  });
});
