import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { type Call, PluginError, type Profile, type Response, type Session } from "../plugins/calls.ts";
import { readGreeting, readResponse, requestLine } from "../plugins/wire.ts";

const LONGEST_LINE = 2 ** 24;
/** Of what it writes to standard error, so much is passed on. */
const MOST_OUTPUT = 2 ** 20;
/** What a shell exits with if it cannot find or run its command. */
const UNRUNNABLE = [126, 127];
/** A watcher kills the process group once descriptor 3 closes, which it does however this thread or process ends. */
const WATCHED = '(read -r _ <&3; kill -9 0) >/dev/null 2>&1 </dev/null & exec sh -c "$1" 3<&-';

/** A plug-in that is a program, in a process group of its own. */
export class CommandSession implements Session {
  readonly profiles: Promise<readonly Profile[]>;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly exited: Promise<void>;
  private awaited: { resolve(line: string): void; reject(error: Error): void } | undefined;
  private failure: Error | undefined;
  private unfinished = "";
  private requests = 0;

  constructor(command: string, print: (text: string) => void) {
    const stdio = ["pipe", "pipe", "pipe", "pipe"] as const;
    this.child = spawn("sh", ["-c", WATCHED, "sh", command], { detached: true, stdio: [...stdio] });
    let room = MOST_OUTPUT;
    this.child.stdin.on("error", () => {});
    this.child.stdout.setEncoding("utf8").on("data", (text: string) => this.receive(text));
    this.child.stderr.setEncoding("utf8").on("data", (text: string) => {
      if (room > 0) print(text);
      room -= text.length;
    });
    this.exited = new Promise((resolve) =>
      this.child.on("exit", () => resolve(this.kill())).on("error", () => resolve()),
    );
    this.child.on("error", (error) => this.fail(new PluginError(`it cannot be started: ${error.message}`)));
    this.child.on("close", (code, signal) => {
      const cause = `it ended ${signal ? `by ${signal}` : `with exit code ${code}`}`;
      this.fail(UNRUNNABLE.includes(code ?? 0) ? new PluginError("the shell cannot run it") : new Error(cause));
    });
    this.profiles = this.nextLine().then((line) => [readGreeting(line)]);
  }

  async ask(call: Call, seconds: number): Promise<Response> {
    const [{ proves }] = (await this.profiles) as [Profile];
    const [id, line] = [++this.requests, this.nextLine()];
    this.child.stdin.write(requestLine(id, call, seconds));
    return readResponse(await line, id, call, proves);
  }

  close(): Promise<void> {
    this.fail(new Error("it was stopped"));
    return this.exited;
  }

  private nextLine(): Promise<string> {
    return new Promise((resolve, reject) => {
      if (this.failure) reject(this.failure);
      else this.awaited = { resolve, reject };
    });
  }

  private receive(text: string): void {
    if (this.failure) return;
    const [first = "", ...rest] = text.split("\n");
    const lines = [this.unfinished + first, ...rest];
    this.unfinished = lines.pop() ?? "";
    for (const line of lines.filter((each) => each.trim() !== "")) {
      if (this.awaited) this.awaited.resolve(line.trim());
      else this.fail(new Error("it printed a line that nothing had asked for"));
      this.awaited = undefined;
    }
    if (this.unfinished.length > LONGEST_LINE) this.fail(new Error("it printed a line of over 16 MB"));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.awaited?.reject(this.failure);
    this.awaited = undefined;
    this.kill();
  }

  /** Has the watcher end the group. Its number may be another's by now, so it is not signalled from here. */
  private kill(): void {
    this.child.stdio[3]?.destroy();
  }
}
