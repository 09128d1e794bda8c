// Keeps the node under test busy, a round of all meters at a time, and checks each answer against the truth.
const { judge } = require("./judge");

/** A round whose messages have gone unanswered for this long is given up. */
const STALL_MS = 30_000;
const GRACE_MS = 3000;
const RECHECK_MS = 5;

class Driver {
  totals = { right: 0, lost: 0, wrong: 0 };
  round = 0;
  phase = "waiting";

  constructor(config, { send, report, isReady }) {
    Object.assign(this, { config, send, report, isReady });
  }

  start() {
    this.enter("warm-up", this.config.warmUpMs);
    this.stall = setTimeout(() => this.endRound(), STALL_MS);
    this.startRound();
  }

  stop() {
    this.phase = "done";
    clearTimeout(this.stall);
    clearTimeout(this.recheck);
    clearTimeout(this.overtime);
  }

  enter(phase, ms) {
    this.phase = phase;
    this.phaseEndsAt = performance.now() + ms;
    clearTimeout(this.overtime);
    // A phase ends with a round, unless all that came so far were failures, whose rounds can take very long.
    this.overtime = setTimeout(
      () => this.totals.right === 0 && this.totals.lost > 0 && this.nextPhase(),
      ms + GRACE_MS,
    );
  }

  nextPhase() {
    if (this.phase === "warm-up") {
      this.opening = { time: performance.now(), cpu: process.cpuUsage(), right: this.totals.right };
      return this.enter("window", this.config.windowMs);
    }
    const ms = performance.now() - this.opening.time;
    const { user, system } = process.cpuUsage(this.opening.cpu);
    this.stop();
    this.report({ ...this.totals, right: this.totals.right - this.opening.right, ms, cpuMs: (user + system) / 1000 });
  }

  startRound() {
    const round = ++this.round;
    this.open = new Map(this.config.meters.map(({ jobs }, meter) => [meter, { left: jobs.length, whole: true }]));
    this.unsent = this.config.meters.flatMap(({ jobs }, meter) =>
      jobs.map(({ msg }, job) => ({ ...structuredClone(msg), bench: { round, meter, job } })),
    );
    this.sendMore();
  }

  sendMore() {
    clearTimeout(this.recheck);
    if (!this.isReady()) return void (this.recheck = setTimeout(() => this.sendMore(), RECHECK_MS));
    for (const msg of this.unsent.splice(0, this.config.oneAtATime ? 1 : Infinity)) this.send(msg);
  }

  endRound() {
    for (const meter of this.open.keys()) this.close(meter, false);
    if (performance.now() >= this.phaseEndsAt) this.nextPhase();
    if (this.phase === "done") return;
    this.stall.refresh();
    this.startRound();
  }

  close(meter, whole) {
    this.open.delete(meter);
    if (whole) this.totals.right++;
    else if (!this.config.meters[meter].dead) this.totals.lost++;
  }

  receive(msg) {
    const { round, meter, job } = msg.bench;
    const { wrong, whole } = judge(this.config.meters[meter].jobs[job], msg);
    const reading = round === this.round && this.phase !== "done" && this.open.get(meter);
    this.totals.wrong += wrong;
    if (!reading) return;
    this.stall.refresh();
    reading.whole &&= whole;
    if (--reading.left === 0) this.close(meter, reading.whole);
    if (this.open.size === 0) this.endRound();
    else this.sendMore();
  }
}

module.exports = (RED) => {
  RED.nodes.registerType("bench-driver", function (config) {
    RED.nodes.createNode(this, config);
    const driver = new Driver(config, {
      send: (msg) => this.send([msg, null]),
      report: (payload) => this.send([null, { payload }]),
      // The peer drops messages without a word while it reconnects, so they are held back until it is ready.
      isReady: () => RED.nodes.getNode(config.wires[0][0]).isReadyForInput?.() ?? true,
    });
    this.on("input", (msg) => (msg.bench ? driver.receive(msg) : driver.phase === "waiting" && driver.start()));
    this.on("close", () => driver.stop());
  });
};
