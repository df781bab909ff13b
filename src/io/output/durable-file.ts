import { closeSync, fsync } from "node:fs";
import { MIB } from "../../base/units";
import { writeAll } from "../descriptors";

const BYTES_PER_SYNC = 16 * MIB;

/** A new file that must reach the disk before it is used. The disk takes each part while the next is being written. */
export class DurableFile {
  private unsynced = 0;
  private latestSync: Promise<Error | null> = Promise.resolve(null);

  constructor(readonly fd: number) {}

  async write(data: Uint8Array): Promise<void> {
    writeAll(this.fd, data);
    this.unsynced += data.length;
    if (this.unsynced >= BYTES_PER_SYNC) await this.startSync();
  }

  async sync(): Promise<void> {
    await this.startSync();
    await this.endSync();
  }

  async close(): Promise<void> {
    await this.latestSync;
    closeSync(this.fd);
  }

  private async startSync(): Promise<void> {
    await this.endSync();
    this.unsynced = 0;
    this.latestSync = new Promise((done) => fsync(this.fd, done));
  }

  /** The system reports a failed write only once, so the outcome of every sync counts. */
  private async endSync(): Promise<void> {
    const error = await this.latestSync;
    if (error) throw error;
  }
}
