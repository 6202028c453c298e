import type { Check, Outcome } from '../checks/check.js';
import { getOrCreate } from '../model/collections.js';
import { shortHash } from '../model/hash.js';
import type { Table } from '../repo/cache-table.js';
import type { Dependencies, Question } from '../syntax/dependencies.js';
import type { MarkerKind } from '../syntax/facts.js';
import type { SnapshotView } from '../syntax/snapshot-view.js';

/** `Dependencies` as stored. Shared ones are rows of their own, since many results use each. */
interface Inputs {
  asked: [Question, string[]][];
  /** A hash of the answers. */
  answers: string;
  shared: string[];
}

interface Stored {
  inputs: Inputs;
  outcome: Outcome;
}

/**
 * The index is examined before its parent. With room for only two, it would push out the outcome
 * of the last commit, which is the parent now, and every commit would be examined twice.
 */
const KEPT_OUTCOMES = 3;

/** Keeps a check's outcomes, and gives one back only while all that it asked has the same answer. */
export class OutcomeStore {
  private readonly validity = new Map<string, Promise<boolean>>();
  private readonly sharedKeys = new Map<Dependencies, Promise<string>>();

  constructor(
    private readonly table: Table,
    private readonly view: SnapshotView,
    private readonly check: Check,
  ) {}

  async find(subject: string): Promise<Outcome | undefined> {
    for (const { inputs, outcome } of this.table.get<Stored[]>(this.keyOf(subject)) ?? []) {
      if (await this.stillHold(inputs)) return outcome;
    }
    return undefined;
  }

  async keep(subject: string, outcome: Outcome, dependencies: Dependencies): Promise<void> {
    if (this.table.isFull) return;
    const key = this.keyOf(subject);
    const stored = { inputs: await this.record(dependencies), outcome };
    const earlier = this.table.get<Stored[]>(key) ?? [];
    this.table.set(key, [stored, ...earlier].slice(0, KEPT_OUTCOMES));
  }

  private keyOf(subject: string): string {
    return JSON.stringify([subject, this.view.snapshot.contentId(subject)]);
  }

  private async stillHold({ asked, answers, shared }: Inputs): Promise<boolean> {
    if ((await this.answer(asked)) !== answers) return false;
    for (const key of shared) {
      const validate = async (): Promise<boolean> => {
        const inputs = this.table.get<Inputs>(key);
        return inputs !== undefined && this.stillHold(inputs);
      };
      if (!(await getOrCreate(this.validity, key, validate))) return false;
    }
    return true;
  }

  private async record(dependencies: Dependencies): Promise<Inputs> {
    const asked: Inputs['asked'] = [...dependencies.asked].map(([question, about]) => [
      question,
      [...about],
    ]);
    const shared = await Promise.all([...dependencies.shared].map((memo) => this.share(memo)));
    return { asked, answers: await this.answer(asked), shared: [...new Set(shared)] };
  }

  private share(dependencies: Dependencies): Promise<string> {
    return getOrCreate(this.sharedKeys, dependencies, async () => {
      const inputs = await this.record(dependencies);
      const key = shortHash(JSON.stringify(inputs));
      this.table.set(key, inputs);
      return key;
    });
  }

  private async answer(asked: Inputs['asked']): Promise<string> {
    let answers = '';
    for (const [question, topics] of asked) {
      for (const topic of topics) {
        const answer =
          question === 'marked' ? await this.marked(topic) : this.look(question, topic);
        answers += `${answer}\0\0`;
      }
    }
    return shortHash(answers);
  }

  private look(question: Exclude<Question, 'marked'>, topic: string): string {
    const { view } = this;
    switch (question) {
      case 'has':
        return String(view.snapshot.has(topic));
      case 'folder':
        return String(view.folders().has(topic));
      case 'named':
        return view.filesNamed(topic).join('\0');
      case 'under':
        return view.filesUnder(topic).join('\0');
      case 'content':
        // A file that could not be read this time may be readable the next.
        return `${view.snapshot.contentId(topic)} ${view.unreadable.has(topic)}`;
    }
  }

  private async marked(topic: string): Promise<string> {
    const [id, mask] = topic.split(' ');
    const marker = this.check.factKinds.find((kind) => kind.id === id);
    if (!marker) throw new Error(`${id} is not among the factKinds of ${this.check.name}`);
    return (await this.view.filesMarked(marker as MarkerKind, Number(mask))).join('\0');
  }
}
