import { maskSecrets } from '../../checks/secrets/mask-secrets.js';
import { messageOf } from '../../model/errors.js';
import type { Repair } from '../check.js';
import type { Examined } from '../run-checks.js';

/** A repair as the reports show it. */
export interface FixRecord {
  check: string;
  package: string;
  file: string;
  value: string;
  /** Why it failed, or why it was left to a person. */
  reason?: string;
}

export interface Fixes {
  applied: FixRecord[];
  /** Declined, or left to a person. */
  skipped: FixRecord[];
  failed: FixRecord[];
}

export type Answer = 'yes' | 'no' | 'all';

/** The person at the terminal. */
export interface Prompter {
  /** `position` is such as `[1/6]`. */
  confirm(position: string, fix: FixRecord): Promise<Answer>;
  ask(question: string): Promise<string>;
  /** For a repair that is made without asking. */
  show(position: string, fix: FixRecord): void;
}

export interface Offer {
  record: FixRecord;
  repair: Repair;
}

export function offersIn(examined: Examined[]): Offer[] {
  return examined.flatMap(({ result, repairs }) =>
    repairs.map((repair) => ({
      repair,
      record: {
        check: result.id,
        package: result.package,
        file: repair.file,
        value: maskSecrets(repair.value),
        reason: repair.needsPerson,
      },
    })),
  );
}

async function attempt({ record, repair }: Offer, answer: string, fixes: Fixes): Promise<void> {
  try {
    await repair.apply(answer);
    fixes.applied.push({
      ...record,
      ...(answer && { value: maskSecrets(answer) }),
      reason: undefined,
    });
  } catch (error) {
    fixes.failed.push({ ...record, reason: maskSecrets(messageOf(error)) });
  }
}

/** With `acceptAll`, nothing is asked, and what needs a person is left. */
export async function applyRepairs(
  offers: Offer[],
  prompter: Prompter,
  acceptAll: boolean,
): Promise<Fixes> {
  const fixes: Fixes = { applied: [], skipped: [], failed: [] };
  let acceptsRest = acceptAll;
  for (const [index, offer] of offers.entries()) {
    const { record, repair } = offer;
    const position = `[${index + 1}/${offers.length}]`;
    let choice: Answer = repair.needsPerson ? 'no' : 'yes';
    // "All" covers the routine repairs. One that needs a person is still put to the person.
    if (acceptAll || (acceptsRest && !repair.needsPerson)) prompter.show(position, record);
    else choice = await prompter.confirm(position, record);
    acceptsRest ||= choice === 'all';
    const answer = choice !== 'no' && repair.question ? await prompter.ask(repair.question) : '';
    if (choice === 'no' || (repair.question && answer === '')) fixes.skipped.push(record);
    else await attempt(offer, answer, fixes);
  }
  return fixes;
}
