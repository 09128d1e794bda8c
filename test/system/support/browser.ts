import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { onCleanUp } from "./clean-up";

const OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

/** Headless Chromium, from the PATH or the variable CHROMIUM. `cleanUp` closes it. */
export async function launchBrowser() {
  const onPath = process.env.PATH!.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Install chromium, or set CHROMIUM to the browser's path");
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--no-first-run", ...OFFLINE] });
  onCleanUp(() => browser.close());
  return browser;
}
