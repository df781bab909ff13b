import { expectTransfers } from "../../base/buffers";
import { Lane } from "./lane";
import { type Job, NO_WORK, type Reply, type Request } from "./protocol";

/** A worker thread's whole part in a run. If it fails, the main thread reads the segments that it had. */
export async function serveLane(job: Job): Promise<void> {
  const reply = (message: Reply) => job.port.postMessage(message, message.shipment.buffers);
  expectTransfers();
  const lane = new Lane(job);
  await lane.prepare();
  let previous = Promise.resolve();
  job.port.on("message", (request: Request) => {
    previous = previous.then(async () => reply(await lane.answer(request)));
  });
  reply(NO_WORK);
}
