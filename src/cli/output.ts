import { fstatSync, writeSync } from 'node:fs';
import { codeOf, EngineError, messageOf } from '../model/errors.js';
import { createColors, type Colors } from '../report/colors.js';

const STDOUT = 1;
const STDERR = 2;
const PIPE_WAIT_MS = 2;

/** Writes to the descriptor itself: `process.stdout` loads Node's streams, which a hook can spare. */
function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // A reader that has left, such as `head`, changes no verdict.
      if (codeOf(error) === 'EPIPE' || descriptor === STDERR) return;
      if (codeOf(error) !== 'EAGAIN') {
        throw new EngineError(`Could not write the report (${messageOf(error)}).`);
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PIPE_WAIT_MS);
    }
  }
}

const streamOf = (descriptor: number): NodeJS.WriteStream =>
  descriptor === STDOUT ? process.stdout : process.stderr;

function isTerminal(descriptor: number): boolean {
  return fstatSync(descriptor).isCharacterDevice() && streamOf(descriptor).isTTY;
}

function writeLine(descriptor: number, text: string): void {
  // Only the stream converts to the code page of a Windows console.
  if (process.platform === 'win32') streamOf(descriptor).write(`${text}\n`);
  else writeAll(descriptor, `${text}\n`);
}

/** The report, on stdout. */
export function print(text: string): void {
  writeLine(STDOUT, text);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** A warning or an error, on stderr. */
export function printNotice(text: string): void {
  writeLine(STDERR, text);
}

/** Whether somebody is watching stderr, so that progress is worth showing. */
export function showsProgress(): boolean {
  return !process.env.CI && process.env.TERM !== 'dumb' && isTerminal(STDERR);
}

export function stdoutColors(): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return createColors(!['0', 'false'].includes(FORCE_COLOR));
  return createColors(!NO_COLOR && TERM !== 'dumb' && isTerminal(STDOUT));
}
