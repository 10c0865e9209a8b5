// Solves, streams, replans and runs a job, with nothing but the .proto files.
//
//   npm ci
//   node solve.js [HOST:PORT] [--tls] [--tls-ca FILE] [--tls-cert FILE --tls-key FILE]
//
// Set BUCKETWHEEL_TOKEN if the server wants one. Any of the flags turns TLS on.

import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs, promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const file = { type: "string" };
const { values: flags, positionals } = parseArgs({
  options: { tls: { type: "boolean" }, "tls-ca": file, "tls-cert": file, "tls-key": file },
  allowPositionals: true,
});
const pem = (flag) => (flags[flag] ? readFileSync(flags[flag]) : null);
const credentials = Object.keys(flags).length
  ? grpc.credentials.createSsl(pem("tls-ca"), pem("tls-key"), pem("tls-cert"))
  : grpc.credentials.createInsecure();

const protos = ["bucketwheel/v1/solver_service.proto", "bucketwheel/v1/job_service.proto"];
const definition = protoLoader.loadSync(protos, {
  includeDirs: [fileURLToPath(new URL("../../protos", import.meta.url))],
  enums: String,
  defaults: true,
});
const { SolverService, JobService } = grpc.loadPackageDefinition(definition).bucketwheel.v1;
const address = positionals[0] ?? "127.0.0.1:50051";
const options = {
  "grpc.max_receive_message_length": 32 * 2 ** 20,
  "grpc.keepalive_time_ms": 10_000, // or a relay may forget a long, silent call
};
const client = new SolverService(address, credentials, options);
const jobs = new JobService(address, credentials, options);
const metadata = new grpc.Metadata();
if (process.env.BUCKETWHEEL_TOKEN) {
  metadata.set("authorization", `Bearer ${process.env.BUCKETWHEEL_TOKEN}`);
}

// Keys are camelCase. Spell them with care: proto-loader drops any that it does not know.
const request = {
  instance: {
    padLength: 12,
    travelSpeed: 5,
    stockpiles: [
      { id: "1", pad: "A", start: 0, length: 2 },
      { id: "2", pad: "A", start: 2, length: 10 },
      { id: "3", pad: "B", start: 0, length: 10 },
      { id: "4", pad: "B", start: 10, length: 2 },
    ],
  },
  timeLimit: { seconds: 30 },
};

const minutes = (value) => value.toFixed(2);

function summary({ status, schedule, objective, lowerBound, explanation }) {
  if (!schedule) return `${status} ${explanation}`.trim();
  return `${status}, objective ${minutes(objective)}, bound ${minutes(lowerBound)}`;
}

try {
  const response = await promisify(client.solve).call(client, request, metadata);
  console.log(`Solve: ${summary(response)}`);
  for (const { reclaimer, moves } of response.schedule?.routes ?? []) {
    for (const { stockpile, startTime, endTime } of moves.filter((move) => move.stockpile)) {
      console.log(`  ${reclaimer} reclaims ${stockpile}, ${minutes(startTime)} to ${minutes(endTime)}`);
    }
  }

  for await (const update of client.solveStream(request, metadata)) {
    console.log(`SolveStream${update.final ? " (final)" : ""}: ${summary(update)}`);
  }

  // At minute 3 the yard is given again, with a fact. The old plan goes back whole, as it came.
  const instance = structuredClone(request.instance);
  instance.stockpiles[2].reclaimed = { notBegun: true };
  const news = { instance, plan: response, minute: 3, down: [{ id: "R1", laterBy: 5 }] };
  const next = await promisify(client.replan).call(client, news, metadata);
  console.log(`Replan: ${summary(next)}, ${next.replanning.instance.stockpiles.length} left`);

  // Under the same key a repeat returns the same job, so keep the key until you have the id.
  const submission = { request, key: randomUUID() };
  const { id } = await promisify(jobs.submitJob).call(jobs, submission, metadata);
  // From here on, any process may follow the job by its id.
  for await (const job of jobs.watchJob({ id }, metadata)) {
    console.log(`${job.state}: ${job.failure?.message ?? summary(job.response)}`);
  }
  await promisify(jobs.deleteJob).call(jobs, { id }, metadata);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  client.close();
  jobs.close();
}
