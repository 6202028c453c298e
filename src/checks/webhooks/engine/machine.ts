import { getOrCreate } from '../../../model/collections.js';
import type { Expression, Span, Statement } from '../../../syntax/flow/form.js';
import type { Project } from '../../../syntax/project.js';
import type { SdkCall } from '../catalog/provider.js';
import { callMethodOf, callValue } from './calls.js';
import { freshContext } from './control.js';
import { evaluateExpression } from './expressions.js';
import { memberOf } from './members.js';
import type { Language, Primitive, Run, Scenario } from './run.js';
import { START, type State } from './state.js';
import { executeStatement } from './statements.js';
import { Trace } from './trace.js';
import { UNKNOWN, UNSET, type Call, type External, type Scope, type Value } from './values.js';
import { Memory } from './writes.js';

/** Expressions and statements, for a start-up and again for each request. */
const MAX_STEPS = 200_000;
const MAX_SCOUTING_STEPS = 10_000;

export class OverBudget extends Error {
  constructor(readonly at: Span) {
    super('the analysis is over its budget');
  }
}

/** A program to simulate, and the answers that its project has given so far. */
export interface Program {
  project: Project;
  language: Language;
  primitives: ReadonlyMap<string, Primitive>;
  sdkCalls: readonly SdkCall[];
  entry: string;
  isWholeProgram: boolean;
  answers: Map<string, unknown>;
}

type Question = (project: Project) => Promise<unknown>;

export class Machine implements Run {
  state: State | undefined = START;
  readonly memory = new Memory();
  context = freshContext('setup');
  trace = new Trace();
  hasCrashed = false;
  readsEnvironment = false;
  readonly environments = new Set<string>();
  steps = 0;
  /** How often an answer has been lacking. */
  misses = 0;
  readonly language: Language;
  readonly sdkCalls: readonly SdkCall[];
  readonly entry: string;
  readonly isWholeProgram: boolean;
  readonly questions = new Map<string, Question>();
  private readonly slots = new Map<unknown, unknown>();

  constructor(
    private readonly program: Program,
    public scenario: Scenario,
  ) {
    this.language = program.language;
    this.sdkCalls = program.sdkCalls;
    this.entry = program.entry;
    this.isWholeProgram = program.isWholeProgram;
  }

  evaluate(expression: Expression, scope: Scope): Value {
    if (!this.state) return UNKNOWN;
    this.spend(expression.at);
    return evaluateExpression(this, expression, scope);
  }

  execute(statements: readonly Statement[], scope: Scope): void {
    for (const statement of statements) {
      if (!this.state) return;
      this.spend(statement.at);
      executeStatement(this, statement, scope);
    }
  }

  force(value: Value): Value {
    if (value.kind !== 'lazy') return value;
    if (!value.known) {
      // A value that needs itself, through an import cycle, finds this placeholder.
      value.known = UNSET;
      value.known = this.force(value.compute());
    }
    return value.known;
  }

  member(object: Value, key: string, at: Span): Value {
    return memberOf(this, object, key, at);
  }

  call(callee: Value, call: Call): Value {
    return this.state ? callValue(this, callee, call) : UNKNOWN;
  }

  callMethod(self: Value, name: string, call: Call): Value {
    return this.state ? callMethodOf(this, self, name, call) : UNKNOWN;
  }

  primitive({ module, path }: External): Primitive | undefined {
    return (
      this.program.primitives.get(`${module}:${path.join('.')}`) ??
      this.program.primitives.get(`*:${path.at(-1)}`) ??
      this.program.primitives.get(`${module}:*`)
    );
  }

  private spend(at: Span): void {
    const isScouting = this.scenario.isScouting && this.context.phase !== 'setup';
    if (++this.steps > (isScouting ? MAX_SCOUTING_STEPS : MAX_STEPS)) throw new OverBudget(at);
  }

  ask<T>(
    key: string,
    question: (project: Project) => Promise<T>,
    atHand = (project: Project) => project.recall<T>(key),
  ): T | undefined {
    const { answers, project } = this.program;
    if (!answers.has(key)) {
      const known = atHand(project);
      if (known) answers.set(key, known.value);
      else this.postpone(key, question);
    }
    return answers.get(key) as T | undefined;
  }

  private postpone(key: string, question: Question): void {
    this.misses++;
    this.questions.set(key, question);
  }

  slot<T>(create: (run: Run) => T): T {
    return getOrCreate(this.slots, create, () => create(this)) as T;
  }
}

/**
 * The simulation is synchronous and the project is not. So `action` is repeated on a new machine
 * until it asks for nothing that has not been answered.
 */
export async function simulate<T>(
  program: Program,
  scenario: Scenario,
  action: (machine: Machine) => T,
): Promise<T> {
  for (;;) {
    const machine = new Machine(program, scenario);
    const result = action(machine);
    if (machine.questions.size === 0) return result;
    const answering = [...machine.questions].map(async ([key, question]) => {
      program.answers.set(key, await question(program.project));
    });
    await Promise.all(answering);
  }
}

/** A stack that overflows is a budget too. */
export function isOverBudget(error: unknown): boolean {
  return error instanceof OverBudget || error instanceof RangeError;
}
