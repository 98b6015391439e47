// A worker for Node 18 or newer, for the experiment in buffers.json.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

const url = `${process.env.SIMSELECT_URL ?? "http://127.0.0.1:8000"}/v1/experiments/buffers`;

function simulate({ buffer }, seed) {
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  return 20 - (buffer - 6) ** 2 / 4 + random() + random();
}

async function post(path, body) {
  // One key for all tries, so that the request takes effect once.
  const headers = { "Idempotency-Key": randomUUID(), Authorization: `Bearer ${process.env.SIMSELECT_TOKEN ?? ""}` };
  for (let pause = 100; ; pause = Math.min(2 * pause, 5000)) {
    try {
      const response = await fetch(url + path, { method: "POST", headers, body: JSON.stringify(body) });
      if (response.ok) return await response.json();
      if (response.status <= 500) throw new Error(await response.text());
    } catch (error) {
      if (!(error instanceof TypeError)) throw error; // Only network faults are TypeErrors.
    }
    await sleep(pause * (0.5 + Math.random()));
  }
}

let observations = [];
for (;;) {
  const answer = await post("/observations", { observations, next: { count: 4, worker: `node-${process.pid}` } });
  if (answer.state === "finished") break;
  if (answer.retry_after) await sleep(1000 * answer.retry_after);
  observations = answer.leases.map((lease) => ({ lease: lease.id, value: simulate(lease.params, lease.seed) }));
}
