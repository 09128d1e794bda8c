import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { cleanUp, Example, freePort, LOOPBACK, NodeRed, Program, startServer, tempDir } from "./support";

function startBroker(port: number) {
  const config = path.join(tempDir("mosquitto"), "mosquitto.conf");
  writeFileSync(config, `listener ${port} ${LOOPBACK}\nallow_anonymous true\npersistence false\n`);
  return startServer(port, "mosquitto", ["-c", config]);
}

/** A new subscriber, and so one that first gets what the broker has retained. */
function subscribe(port: number) {
  const client = new Program("mosquitto_sub", ["-h", LOOPBACK, "-p", `${port}`, "-t", "#", "-F", "%j"]);
  const all = () =>
    client.output
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const latest = (topic: string, payload?: string) =>
    client.until(`${topic} ${payload ?? ""}`, () => {
      const message = all().findLast((message) => message.topic === topic);
      return (payload === undefined || message?.payload === payload) && message;
    });
  return { all, latest, json: async (topic: string) => JSON.parse((await latest(topic)).payload) };
}

async function deploy(meters?: object[]) {
  const port = await freePort();
  const broker = await startBroker(port);
  const subscriber = subscribe(port);
  const example = new Example(7);
  example.node("Broker").port = `${port}`;
  if (meters) example.bus.meters = meters;
  const red = await NodeRed.start({ flows: example.flows, settings: { mqttReconnectTime: 500 } });
  return { port, broker, subscriber, red, errors: () => red.messages(example.id("Errors")) };
}

const discovery = (id: string, key: string) => `homeassistant/sensor/meters_${id}/${key}/config`;

describe("the example MQTT and Home Assistant, against mosquitto", () => {
  afterEach(cleanUp);

  it("announces each value that it publishes, with its classes, and leaves a last will", async () => {
    const { port, subscriber, red, errors } = await deploy();
    for (const id of ["main", "workshop", "kitchen"]) {
      await subscriber.latest(`meters/${id}/availability`, "online");
      const state = await subscriber.json(`meters/${id}/state`);
      assert.ok(state.activeEnergyImport > 0);
      for (const key of Object.keys(state)) await subscriber.latest(discovery(id, key));
    }

    const { device, ...energy } = await subscriber.json(discovery("main", "activeEnergyImport"));
    assert.deepEqual([device.name, device.identifiers], ["main", ["meters_main"]]);
    assert.deepEqual(energy, {
      name: "Active energy imported",
      unique_id: "meters_main_activeEnergyImport",
      state_topic: "meters/main/state",
      value_template: "{{ value_json.get('activeEnergyImport') }}",
      unit_of_measurement: "kWh",
      device_class: "energy",
      state_class: "total_increasing",
      availability: [{ topic: "meters/status" }, { topic: "meters/main/availability" }],
      availability_mode: "all",
    });
    for (const [key, expected] of Object.entries({
      voltageL1N: ["V", "voltage", "measurement"],
      activePower: ["W", "power", "measurement"],
      reactivePower: ["var", "reactive_power", "measurement"],
      powerFactor: [undefined, "power_factor", "measurement"],
      operatingHours: ["h", "duration", "total_increasing"],
      phaseSequence: [undefined, undefined, undefined],
    })) {
      const config = await subscriber.json(discovery("workshop", key));
      assert.deepEqual([config.unit_of_measurement, config.device_class, config.state_class], expected, key);
    }
    assert.deepEqual(errors(), []);

    await subscriber.latest("meters/status", "online");
    await red.program.stop("SIGKILL");
    await subscriber.latest("meters/status", "offline");

    const latecomer = subscribe(port);
    await latecomer.latest("meters/status", "offline");
    await latecomer.latest(discovery("kitchen", "activePower"));
    assert.deepEqual(
      latecomer.all().filter(({ topic }) => topic.endsWith("/state")),
      [],
    );
  });

  it("keeps names apart and out of the topics' syntax, and announces again to a restarted broker", async () => {
    const ids = { "a/b #+": "a_2fb_20_23_2b", a_b: "a_5fb", Küche: "K_c3_bcche" };
    const meters = Object.keys(ids).map((name, index) => ({ name, address: index + 1, model: "integra-ci1" }));
    const { port, broker, subscriber } = await deploy(meters);
    await subscriber.latest("meters/a_5fb/availability", "online");

    await broker.stop();
    await startBroker(port);
    const afterwards = subscribe(port);
    for (const [name, id] of Object.entries(ids)) {
      assert.equal((await afterwards.json(discovery(id, "activeEnergyImport"))).device.name, name);
      await afterwards.latest(`meters/${id}/availability`, "online");
    }
  });
});
