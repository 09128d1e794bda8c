// Lets `npm test` and `npm start` run on a fresh clone, so it may use nothing but Node itself.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");

function installedVersion(folder) {
  try {
    return JSON.parse(fs.readFileSync(path.join(root, folder, "package.json"), "utf8")).version;
  } catch {
    return undefined;
  }
}

function matchesLockFile() {
  // npm writes this file last, so an install that was interrupted lacks it.
  if (!fs.existsSync(path.join(root, "node_modules", ".package-lock.json"))) return false;
  return Object.entries(require("../package-lock.json").packages).every(
    ([folder, { version, optional }]) => folder === "" || optional || installedVersion(folder) === version,
  );
}

if (!matchesLockFile()) {
  console.log("Installing the dependencies…");
  // NODE_ENV=production would leave the dev dependencies out. No dependency needs its install script.
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", {
    cwd: root,
    shell: true,
    stdio: "inherit",
  });
  process.exitCode = status ?? 1;
}
