import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { name } from "../../../package.json";
import { tempDir } from "./clean-up";
import { run } from "./processes";

export const CHECKOUT = path.resolve(__dirname, "../../..");
export const PACKAGE_NAME = name;

/** The supported pairs: each Node-RED and the Node that it is tested on. */
export const NODE_FOR = { 4: 20, 5: 22 } as const;
export type NodeRedVersion = keyof typeof NODE_FOR;

/** The flags that Node-RED's palette manager gives npm. */
const PALETTE_FLAGS = ["--no-audit", "--no-update-notifier", "--no-fund", "--save", "--omit=dev", "--engine-strict"];

function oncePerRun<Key, Result>(make: (key: Key) => Promise<Result>) {
  const made = new Map<Key, Promise<Result>>();
  return (key: Key) => made.get(key) ?? made.set(key, make(key)).get(key)!;
}

/** The environment of a user's shell: without what `npm run` adds, which would point npm and Node at the checkout. */
export function userEnv(nodeFolder = path.dirname(process.execPath)) {
  const inherited = Object.entries(process.env).filter(([key]) => !/^npm_(package|lifecycle|config_local)/.test(key));
  const folders = process.env.PATH!.split(path.delimiter).filter((folder) => !folder.includes("node_modules/.bin"));
  return { ...Object.fromEntries(inherited), PATH: [nodeFolder, ...folders].join(path.delimiter) };
}

async function npmInstall(folder: string, args: string[], env = userEnv()) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, "package.json"), JSON.stringify({ name: "node-red-project", private: true }));
  await run("npm", ["install", ...args], { cwd: folder, env });
}

/** Others' packages are kept between runs, outside the checkout so that none of its dependencies is in reach. */
async function cached(packageName: string, major: number) {
  const cache = process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache");
  const folder = path.join(cache, "node-red-energy-meters-tests", `${packageName}-${major}`);
  if (!existsSync(path.join(folder, "node_modules", ".package-lock.json"))) {
    await npmInstall(folder, ["--ignore-scripts", "--no-audit", `${packageName}@${major}`]);
  }
  return path.join(folder, "node_modules", packageName);
}

export const runtime = oncePerRun(async (version: NodeRedVersion) => {
  const major = NODE_FOR[version];
  const node = process.versions.node.startsWith(`${major}.`)
    ? process.execPath
    : path.join(await cached(`node-${process.platform}-${process.arch}`, major), "bin", "node");
  return { node, env: userEnv(path.dirname(node)), redJs: path.join(await cached("node-red", version), "red.js") };
});

/** Packing builds the package, through `prepare`. */
export const tarball = oncePerRun<void, string>(async () => {
  const folder = tempDir("pack");
  await run("npm", ["pack", "--pack-destination", folder], { cwd: CHECKOUT });
  return path.join(folder, readdirSync(folder)[0]!);
});

/** Installs the package from `source` into a new folder, as the palette manager would, and gives that folder. */
export async function installFrom(source: string, version: NodeRedVersion) {
  const folder = tempDir("install");
  await npmInstall(folder, [...PALETTE_FLAGS, "--prefer-offline", source], (await runtime(version)).env);
  return folder;
}

/** A folder whose node_modules holds the packed tarball. */
export const installed = oncePerRun(async (version: NodeRedVersion) => installFrom(await tarball(), version));

/** The `meter-simulator` command of the installed package. */
export async function simulatorCommand() {
  return path.join(await installed(4), "node_modules", ".bin", "meter-simulator");
}

/** A new git repository with the checkout's files as they are now, and so with nothing built or installed. */
export async function freshClone() {
  const folder = tempDir("clone");
  const listed = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: CHECKOUT });
  for (const file of listed.split("\0").filter((file) => file && existsSync(path.join(CHECKOUT, file)))) {
    cpSync(path.join(CHECKOUT, file), path.join(folder, file));
  }
  const git = (...args: string[]) => run("git", args, { cwd: folder });
  await git("init");
  await git("add", "--all");
  await git("-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "--no-gpg-sign", "-m", "Copy");
  return folder;
}
