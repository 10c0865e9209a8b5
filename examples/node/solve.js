// Calls Solve and SolveStream, with nothing but the .proto files.
//
//   npm ci
//   node solve.js [HOST:PORT]      (set BUCKETWHEEL_TOKEN if the server wants one)

import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const definition = protoLoader.loadSync("bucketwheel/v1/solver_service.proto", {
  includeDirs: [fileURLToPath(new URL("../../protos", import.meta.url))],
  enums: String,
  defaults: true,
});
const { SolverService } = grpc.loadPackageDefinition(definition).bucketwheel.v1;
const client = new SolverService(
  process.argv[2] ?? "127.0.0.1:50051",
  grpc.credentials.createInsecure(),
  { "grpc.max_receive_message_length": 32 * 2 ** 20 },
);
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
  if (!schedule) return `${status} ${explanation}`;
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
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  client.close();
}
