// Node-RED's settings for `npm start`.
const path = require("node:path");

const root = path.join(__dirname, "..");
const userDir = path.join(root, ".demo");

module.exports = {
  // The editor has no login and can run any code, so it stays on loopback.
  uiHost: "127.0.0.1",
  uiPort: Number(process.env.PORT || 1880),
  userDir,
  flowFile: "flows.json",
  flowFilePretty: true,
  fileWorkingDirectory: userDir,
  nodesDir: [root],
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: { tours: false },
  logging: { console: { level: "warn" } },
};
