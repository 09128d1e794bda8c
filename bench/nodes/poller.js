// Gives the peer what meter-read's interval does: a poll on each multiple of the clock, which skips a meter that is
// still being read.

class Poller {
  /** The readings that are under way or waiting, by address, oldest first. */
  open = new Map();

  constructor(config, { send, report, isReady }) {
    Object.assign(this, { config, send, report, isReady });
    // The peer serves its queue in order. A short poll does best to go in whole, and a long one to leave room.
    this.metersAtOnce = config.meters.every(({ jobs }) => jobs.length === 1) ? Infinity : 1;
  }

  wait() {
    const { intervalMs } = this.config;
    const due = (Math.floor(Date.now() / intervalMs) + 1) * intervalMs;
    const ring = () => {
      // A timer can fire a little early by the wall clock.
      if (Date.now() < due) return void (this.timer = setTimeout(ring, due - Date.now()));
      this.wait();
      this.poll();
    };
    ring();
  }

  poll() {
    // It drops messages without a word until it has connected.
    if (!this.isReady()) return;
    for (const { address, jobs } of this.config.meters) {
      if (!this.open.has(address)) this.open.set(address, { address, jobs, answers: [], isAsked: false });
    }
    this.sendMore();
  }

  sendMore() {
    for (const reading of [...this.open.values()].slice(0, this.metersAtOnce)) {
      if (reading.isAsked) continue;
      reading.isAsked = true;
      this.send({ ...structuredClone(reading.jobs[reading.answers.length].msg), bench: reading.address });
    }
  }

  receive({ bench: address, error, payload }) {
    const reading = this.open.get(address);
    if (!reading?.isAsked) return;
    reading.isAsked = false;
    reading.answers.push({ error, payload });
    // After a failure, the meter's other blocks would only cost more time-outs.
    if (error || reading.answers.length === reading.jobs.length) {
      this.open.delete(address);
      this.report({ meter: { address }, answers: reading.answers });
    }
    this.sendMore();
  }
}

module.exports = (RED) => {
  RED.nodes.registerType("bench-poller", function (config) {
    RED.nodes.createNode(this, config);
    const poller = new Poller(config, {
      send: (msg) => this.send([msg, null]),
      report: (msg) => this.send([null, msg]),
      isReady: () => RED.nodes.getNode(config.wires[0][0]).isReadyForInput(),
    });
    poller.wait();
    this.on("input", (msg) => poller.receive(msg));
    this.on("close", () => clearTimeout(poller.timer));
  });
};
