export function splice(text: string, start: number, end: number, insert = ''): string {
  return text.slice(0, start) + insert + text.slice(end);
}

export function lineEndOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}

export function shellQuote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Quoted only where sh requires it. */
export function shellWord(word: string): string {
  return /^[\w./][\w./-]*$/.test(word) ? word : shellQuote(word);
}

/** A command for the user to run, from the top of the work tree. */
export function commandIn(folder: string, command: string): string {
  return folder === '' ? command : `cd ${shellWord(folder)} && ${command}`;
}
