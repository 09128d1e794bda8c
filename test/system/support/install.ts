import { randomUUID } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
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

/** Node-RED 5 needs 22.9, and 26.4 is the first Node that leaves promises waiting after serialport's callbacks. */
const LEAST_MINOR = { 20: 0, 22: 9, 24: 0, 26: 4 } as const;
export type NodeMajor = keyof typeof LEAST_MINOR;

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

/**
 * Others' packages are kept between runs, outside the checkout so that none of its dependencies is in reach. The link
 * to an install is made last, so one that was cut short is never used.
 */
export async function cached(key: string, install: (folder: string) => Promise<unknown>) {
  const cache = path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache"), "node-red-energy-meters-tests");
  const link = path.join(cache, `${key}.complete`);
  if (!existsSync(link)) {
    const folder = path.join(cache, `${key}-${randomUUID()}`);
    mkdirSync(cache, { recursive: true });
    try {
      await install(folder);
    } catch (error) {
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
    rmSync(link, { force: true });
    symlinkSync(folder, link);
  }
  return realpathSync(link);
}

async function npmPackage(packageName: string, leastVersion: string) {
  const args = ["--ignore-scripts", "--no-audit", `${packageName}@^${leastVersion}`];
  const folder = await cached(`${packageName}-${leastVersion}`, (empty) => npmInstall(empty, args));
  return path.join(folder, "node_modules", packageName);
}

function isOnPath(command: string) {
  return process.env.PATH!.split(path.delimiter).some((folder) => existsSync(path.join(folder, command)));
}

/** conda-forge's build where there is micromamba. The one on npm is not from Node's makers, so it comes second. */
export const nodeBinary = oncePerRun(async (major: NodeMajor) => {
  const [ownMajor, ownMinor] = process.versions.node.split(".").map(Number);
  if (ownMajor === major && ownMinor! >= LEAST_MINOR[major]) return process.execPath;
  const least = `${major}.${LEAST_MINOR[major]}`;
  const fromConda = ["--override-channels", "-c", "conda-forge", `nodejs>=${least},<${major + 1}.0a0`];
  const folder = isOnPath("micromamba")
    ? await cached(`nodejs-${least}`, (empty) => run("micromamba", ["create", "-y", "-p", empty, ...fromConda]))
    : await npmPackage(`node-${process.platform}-${process.arch}`, least);
  return path.join(folder, "bin", "node");
});

const nodeRedScript = oncePerRun(async (version: NodeRedVersion) =>
  path.join(await npmPackage("node-red", `${version}`), "red.js"),
);

export async function runtime(version: NodeRedVersion, nodeMajor: NodeMajor = NODE_FOR[version]) {
  const node = await nodeBinary(nodeMajor);
  return { node, env: userEnv(path.dirname(node)), redJs: await nodeRedScript(version) };
}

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
