import { Listr, ListrLogger, ProcessOutput } from 'listr2';

const REFRESH_MS = 100;

export interface Spinner {
  stop(): Promise<void>;
}

export function startSpinner(readStatus: () => string): Spinner {
  let finish = (): void => undefined;
  const finished = new Promise<void>((resolve) => (finish = resolve));
  const follow = async (_: unknown, task: { title: string }): Promise<void> => {
    const timer = setInterval(() => (task.title = readStatus()), REFRESH_MS);
    await finished;
    clearInterval(timer);
  };
  const processOutput = new ProcessOutput(process.stderr, process.stderr);
  const running = new Listr([{ title: readStatus(), task: follow }], {
    forceTTY: true,
    rendererOptions: {
      logger: new ListrLogger({ useIcons: true, processOutput }),
      clearOutput: true,
    },
  }).run();
  return {
    async stop() {
      finish();
      await running;
    },
  };
}
