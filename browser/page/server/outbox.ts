// Commands on their way. Each stays in the browser's storage until the server has answered it, so
// it outlasts a lost server and a reload. The server carries out only once what comes twice.

import { signal } from "@preact/signals";
import type { Command, Receipt } from "./commands";
import { address, ask, Outage } from "./requests";
import { keysUnder, load, store } from "./storage";

const RETRY_MILLISECONDS = 1000;

/** The commands that take a plan to another step at once. */
const STEPS = ["edit", "pin", "unpin", "undo", "redo"];

interface Letter {
  key: string;
  command: Command & { id: string };
  settle?: (receipt?: Receipt) => void;
}

export interface Listener {
  done(command: Command, receipt: Receipt): void;
  refused(error: unknown): void;
}

export class Outbox {
  readonly waiting = signal(0);
  /** Why the first cannot be sent. */
  readonly outage = signal("");
  private readonly letters: Letter[] = [];
  private prefix = "";
  private sent = 0;
  private isSending = false;

  constructor(private readonly listener: Listener) {}

  /** Takes up what an earlier page left unsent for this folder. */
  open(folder: string) {
    this.prefix = `${folder}/outbox/`;
    for (const key of keysUnder(this.prefix)) {
      const command = load<Letter["command"]>(key);
      if (command) this.post({ key, command });
    }
  }

  /** It gives nothing if the command is refused. */
  send(command: Command): Promise<Receipt | undefined> {
    const twin = this.letters.find(
      (letter) => JSON.stringify({ ...letter.command, id: undefined }) === JSON.stringify(command),
    );
    if (twin && !STEPS.includes(command.kind)) return Promise.resolve(undefined); // a double click
    // Ids sort by time, which keeps the order through a reload.
    const [chance] = crypto.getRandomValues(new BigUint64Array(1));
    const id =
      Date.now().toString(36) + (this.sent++).toString(36).padStart(4, "0") + chance.toString(36);
    const letter = { key: this.prefix + id, command: { ...command, id } };
    store(letter.key, letter.command);
    return new Promise((settle) => this.post({ ...letter, settle }));
  }

  /** For when the planner gives up on what cannot be sent. */
  discard() {
    for (const { key, settle } of this.letters.splice(0)) {
      store(key, undefined);
      settle?.();
    }
    this.waiting.value = 0;
    this.outage.value = "";
  }

  private async post(letter: Letter) {
    this.waiting.value = this.letters.push(letter);
    if (this.isSending) return;
    this.isSending = true;
    while (this.letters.length) await this.sendFirst();
    this.isSending = false;
  }

  private async sendFirst() {
    const letter = this.letters[0];
    const { key, command, settle } = letter;
    let receipt: Receipt | undefined;
    try {
      receipt = await ask<Receipt>(address("command"), {
        method: "POST",
        body: JSON.stringify(command),
      });
    } catch (error) {
      if (error instanceof Outage) {
        if (this.letters[0] === letter) this.outage.value = error.message;
        return new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
      }
      this.listener.refused(error);
    }
    if (this.letters[0] !== letter) return;
    if (receipt) this.rebase(command, receipt);
    store(key, undefined);
    this.letters.shift();
    this.waiting.value = this.letters.length;
    this.outage.value = "";
    if (receipt) this.listener.done(command, receipt);
    settle?.(receipt);
  }

  /** What was done while the command waited comes after it, and in the plan where it ended up. */
  private rebase(done: Command, { plan, step }: Receipt) {
    if (!("base" in done) || !STEPS.includes(done.kind)) return;
    for (const { key, command } of this.letters.slice(1)) {
      if ("base" in command && command.plan === done.plan && command.base === done.base) {
        store(key, Object.assign(command, { plan, base: step }));
      }
    }
  }
}
