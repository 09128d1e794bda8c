// The settings file of the Node-RED under test. It reports over IPC, so the flows run exactly as they were given.
const { createRequire } = require("node:module");
const { events, hooks } = createRequire(process.argv[1])("@node-red/util");

function report(event) {
  if (process.connected) process.send(event);
}

hooks.add("onReceive", ({ destination: { node }, msg }) => {
  if (node.type === "debug") report({ kind: "message", id: node.id, msg });
});
events.on("node-status", ({ id, status }) => report({ kind: "status", id, status }));
events.on("flows:started", () => report({ kind: "started" }));
process.on("message", () => report({ kind: "usage", cpu: process.cpuUsage(), held: process.getActiveResourcesInfo() }));

module.exports = {
  uiHost: "127.0.0.1",
  flowFile: "flows.json",
  credentialSecret: false,
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: { tours: false, palette: { catalogues: [] } },
  externalModules: { palette: { allowInstall: false } },
  ...JSON.parse(process.env.TEST_SETTINGS),
};
