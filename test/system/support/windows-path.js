// Gives serialport's ports the shape that they have on Windows: there is no poller, and a read is a promise that a
// native callback settles. Here that callback is the hidden poller's, which enters JavaScript in the same way.
const { readSync } = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");

const { binding } = createRequire(path.resolve("package.json"))("serialport").SerialPort;
const open = binding.open.bind(binding);

function read(port, buffer, offset, length) {
  return new Promise((resolve, reject) => {
    port.poller.once("readable", (error) => {
      try {
        if (error) throw error;
        const bytesRead = readSync(port.fd, buffer, offset, length, null);
        if (bytesRead === 0) throw new Error("Reading from COM port: the device has gone");
        resolve({ buffer, bytesRead });
      } catch (failure) {
        if (failure.code === "EAGAIN") resolve({ buffer, bytesRead: 0 });
        else reject(failure);
      }
    });
  });
}

binding.open = async (options) => {
  const port = await open(options);
  return {
    get isOpen() {
      return port.isOpen;
    },
    read: (...request) => read(port, ...request),
    write: (bytes) => port.write(bytes),
    close: () => port.close(),
  };
};
