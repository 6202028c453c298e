import type { Socket } from 'node:net';
import { EngineError } from '../model/errors.js';
import type { Content } from '../model/snapshot.js';
import { GitError } from './git-error.js';
import { startGit, type GitProcess } from './git-process.js';
import { tooLarge } from './size-limit.js';

const IDLE_MS = 1000;
const LINE_FEED = 10;
const NOT_FETCHED: Content = { unreadable: 'this partial clone has not fetched its content' };

interface Request {
  id: string;
  limit: number;
  resolve(content: Content | Promise<Content>): void;
  reject(error: unknown): void;
}

/** The blob that is arriving, and the line feed after it. */
interface Body {
  buffer: Buffer;
  filled: number;
}

/** Streams blobs from one `git cat-file --batch`, which starts on demand and ends when idle. */
export class BlobReader {
  private git?: GitProcess;
  private waiting: Request[] = [];
  private unsent = '';
  private header = '';
  private body?: Body;
  private idleTimer?: NodeJS.Timeout;
  private isPartialClone?: Promise<boolean>;

  constructor(private readonly cwd: string) {}

  read(id: string, limit: number): Promise<Content> {
    return new Promise((resolve, reject) => this.enqueue({ id, limit, resolve, reject }));
  }

  private enqueue(request: Request): void {
    if (this.unsent === '') process.nextTick(() => this.send());
    this.unsent += `${request.id}\n`;
    this.waiting.push(request);
  }

  private send(): void {
    if (this.unsent === '') return;
    this.git ??= this.start();
    this.keepAlive(true);
    this.git.child.stdin.write(this.unsent);
    this.unsent = '';
  }

  private start(): GitProcess {
    const git = startGit(this.cwd, ['cat-file', '--batch']);
    git.child.stdout.on('data', (chunk: Buffer) => this.receive(git, chunk));
    git.finished.catch((error: unknown) => git === this.git && this.fail(error));
    return git;
  }

  /** Ends the process. What it had not answered goes to a new one. */
  private restart(): void {
    const { git, waiting } = this;
    git?.child.stdin.destroy();
    git?.child.stdout.destroy();
    git?.child.kill();
    Object.assign(this, { git: undefined, body: undefined, waiting: [], unsent: '', header: '' });
    for (const request of waiting) this.enqueue(request);
  }

  /** An idle reader must not keep Node running. */
  private keepAlive(isBusy: boolean): void {
    const child = this.git?.child;
    if (!child) return;
    for (const handle of [child, child.stdout as Socket, child.stderr as Socket]) {
      if (isBusy) handle.ref();
      else handle.unref();
    }
    this.idleTimer ??= setTimeout(() => this.waiting.length === 0 && this.restart(), IDLE_MS);
    if (!isBusy) this.idleTimer.refresh();
    this.idleTimer.unref();
  }

  private fail(error: unknown): void {
    const isUnfetched = error instanceof GitError && error.stderr.includes('promisor remote');
    if (isUnfetched) this.waiting.shift()?.resolve(NOT_FETCHED);
    else for (const request of this.waiting.splice(0)) request.reject(error);
    this.restart();
  }

  private receive(git: GitProcess, chunk: Buffer): void {
    for (let offset = 0; offset < chunk.length && git === this.git;) {
      offset = this.body ? this.takeBody(this.body, chunk, offset) : this.takeHeader(chunk, offset);
    }
    if (this.waiting.length === 0) this.keepAlive(false);
  }

  private takeHeader(chunk: Buffer, offset: number): number {
    const end = chunk.indexOf(LINE_FEED, offset);
    this.header += chunk.toString('latin1', offset, end === -1 ? chunk.length : end);
    if (end === -1) return chunk.length;
    const [id = '', type, sizeText] = this.header.split(' ');
    const size = Number(sizeText);
    const limit = this.waiting[0]?.limit ?? 0;
    this.header = '';
    if (type === 'missing') {
      this.waiting.shift()?.resolve(this.explainMissing(id));
    } else if (size > limit) {
      this.waiting.shift()?.resolve(tooLarge(size, limit));
      // Far quicker than letting git unpack gigabytes only to drop them.
      this.restart();
    } else {
      this.body = { buffer: Buffer.allocUnsafe(size + 1), filled: 0 };
    }
    return end + 1;
  }

  private takeBody(body: Body, chunk: Buffer, offset: number): number {
    const copied = chunk.copy(body.buffer, body.filled, offset);
    body.filled += copied;
    if (body.filled === body.buffer.length) {
      this.body = undefined;
      this.waiting.shift()?.resolve({ bytes: body.buffer.subarray(0, -1) });
    }
    return offset + copied;
  }

  private async explainMissing(id: string): Promise<Content> {
    this.isPartialClone ??= import('./git.js').then(async ({ gitOrNothing }) => {
      const keys = '^(remote\\..*\\.promisor|extensions\\.partialclone)$';
      return (await gitOrNothing(this.cwd, ['config', '--get-regexp', keys])) !== undefined;
    });
    if (await this.isPartialClone) return NOT_FETCHED;
    throw new EngineError(`git has lost the object ${id}: run \`git fsck\`.`);
  }
}
