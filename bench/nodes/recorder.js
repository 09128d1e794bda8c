// Notes when each reading of one poll arrives, and checks it against the truth.
const { judge } = require("./judge");

module.exports = (RED) => {
  RED.nodes.registerType("bench-recorder", function (config) {
    RED.nodes.createNode(this, config);
    this.on("input", (msg) => {
      const at = Date.now();
      const { address } = msg.meter;
      // The peer's reading is several answers, which the poller has gathered.
      const answers = msg.answers ?? [msg];
      const { jobs } = config.meters.find((meter) => meter.address === address);
      const verdicts = jobs.map((job, index) => judge(job, answers[index] ?? {}));
      const wrong = verdicts.reduce((sum, verdict) => sum + verdict.wrong, 0);
      this.send({ payload: { at, address, wrong, isRight: verdicts.every(({ whole }) => whole) } });
    });
  });
};
