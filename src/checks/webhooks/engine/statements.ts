import type { Catch, Statement } from '../../../syntax/flow/form.js';
import { isInstanceOf } from './classes.js';
import { attempt, branch, exitOf, leave, noExits, resume, within } from './control.js';
import { itemOf } from './members.js';
import { notePlaceholder, pointOf } from './observe.js';
import { itemsOf, valuesIn } from './origins.js';
import { bind, innerScope } from './patterns.js';
import type { Run } from './run.js';
import { UNDEFINED, type Exit, type Scope, type Value } from './values.js';

type Of<Kind> = Extract<Statement, { kind: Kind }>;

/** A longer list is treated like one whose items are not known. */
const MAX_UNROLLED = 64;

/** Runs `action`, and goes on from its end and from wherever it took that way out. */
function catching(run: Run, way: 'broken' | 'continued', action: () => void): void {
  const exits: Exit[] = [];
  within(run, { exits: { ...run.context.exits, [way]: exits } }, action);
  resume(run, [exitOf(run, UNDEFINED), ...exits]);
}

/** The body runs once for each item of a known list, and once for anything else. */
function executeLoop(run: Run, loop: Of<'loop'>, scope: Scope): void {
  const over = loop.over ? run.force(run.evaluate(loop.over, scope)) : UNDEFINED;
  const known = over.kind === 'list' ? itemsOf(run, over) : undefined;
  const items = known && known.length <= MAX_UNROLLED ? known : [itemOf(run, over, loop.at)];
  catching(run, 'broken', () => {
    for (const item of items) {
      const inner = innerScope(scope);
      if (loop.target) bind(run, loop.target, item, inner, 'declare');
      catching(run, 'continued', () => run.execute(loop.body, inner));
    }
    run.execute(loop.otherwise ?? [], scope);
  });
}

/** An error that becomes `false` or `{ valid: false }` is passed on, and not swallowed. */
function reportsFailure(run: Run, result: Value): boolean {
  return [...valuesIn(run, [result])].some((one) => one.kind === 'constant' && one.value === false);
}

function executeCatch(run: Run, clause: Catch, error: Exit, scope: Scope): Exit | undefined {
  run.state = error.state.checked === 'no' ? error.state : { ...error.state, caught: clause.at };
  const inner = innerScope(scope);
  if (clause.target) bind(run, clause.target, error.value, inner, 'declare');
  const returned: Exit[] = [];
  const exits = { ...run.context.exits, returned };
  within(run, { isInCatch: true, dependsOnEvent: false, exits }, () =>
    run.execute(clause.body, inner),
  );
  for (const { state, value } of returned) {
    const caught = reportsFailure(run, value) ? error.state.caught : state.caught;
    run.context.exits.returned.push({ state: { ...state, caught }, value });
  }
  return exitOf(run, UNDEFINED);
}

/** Offers the error to each clause in turn, and throws it on if none is sure to take it. */
function executeCatches(
  run: Run,
  catches: Catch[],
  error: Exit,
  scope: Scope,
): (Exit | undefined)[] {
  const exits: (Exit | undefined)[] = [];
  for (const clause of catches) {
    run.state = error.state;
    const matches = clause.types.map((type) =>
      isInstanceOf(run, error.value, run.evaluate(type, scope)),
    );
    const isCertain = matches.length === 0 || matches.includes(true);
    if (isCertain || matches.includes(undefined))
      exits.push(executeCatch(run, clause, error, scope));
    if (isCertain) return exits;
  }
  run.context.exits.thrown.push(error);
  return exits;
}

function executeGuarded(run: Run, statement: Of<'try'>, scope: Scope): void {
  const { fulfilled, rejected } = attempt(run, () => {
    within(run, { isInTry: true }, () => run.execute(statement.body, scope));
    return UNDEFINED;
  });
  run.execute(statement.otherwise ?? [], scope);
  resume(run, [
    fulfilled && exitOf(run, UNDEFINED),
    ...(rejected ? executeCatches(run, statement.catches, rejected, scope) : []),
  ]);
}

/** Every way out runs the `finally`, and then goes on as it was going. */
function executeTry(run: Run, statement: Of<'try'>, scope: Scope): void {
  if (statement.finally.length === 0) return executeGuarded(run, statement, scope);
  const exits = noExits();
  within(run, { exits }, () => executeGuarded(run, statement, scope));
  const normal = run.state;
  const { length } = run.trace.placeholders;
  for (const way of ['returned', 'thrown', 'broken', 'continued'] as const) {
    const value = resume(run, exits[way]);
    run.execute(statement.finally, scope);
    leave(run, way, value);
  }
  run.state = normal;
  run.execute(statement.finally, scope);
  // Cleaning up is done for every request, and stands for no work.
  run.trace.placeholders.length = length;
}

/** Evaluates a statement's expression, and notes it as a step unless it refuses the request. */
function step(run: Run, statement: Of<'evaluate' | 'return'>, scope: Scope): Value {
  const point = run.context.isInCatch ? undefined : pointOf(run, statement.at);
  if (run.context.dependsOnEvent) notePlaceholder(run, statement.at);
  const { steps } = run.trace;
  const position = steps.length;
  const value = statement.value ? run.evaluate(statement.value, scope) : UNDEFINED;
  const refuses = run.state?.isRefused && !point?.state.isRefused;
  if (refuses) steps.length = position;
  else if (point && run.state) steps.splice(position, 0, point);
  return value;
}

export function executeStatement(run: Run, statement: Statement, scope: Scope): void {
  switch (statement.kind) {
    case 'evaluate':
      return void step(run, statement, scope);
    case 'declare': {
      const value = statement.value ? run.evaluate(statement.value, scope) : UNDEFINED;
      return bind(run, statement.target, value, scope, 'declare');
    }
    case 'block': {
      const action = (): void => run.execute(statement.body, innerScope(scope));
      return statement.breakable ? catching(run, 'broken', action) : action();
    }
    case 'if':
      return void branch(run, statement.at, run.evaluate(statement.test, scope), (taken) => {
        run.execute(taken ? statement.then : statement.otherwise, scope);
        return UNDEFINED;
      });
    case 'loop':
      return executeLoop(run, statement, scope);
    case 'try':
      return executeTry(run, statement, scope);
    case 'return':
      return void leave(run, 'returned', step(run, statement, scope));
    case 'throw':
      return void leave(run, 'thrown', run.evaluate(statement.value, scope));
    default:
      return void leave(run, statement.kind === 'break' ? 'broken' : 'continued');
  }
}
