// Finds, in any language, the expression that hands a parsed body to the signature check.
import { languageNameOf } from '../../checks/webhooks/candidates.js';
import { GENERIC } from '../../checks/webhooks/catalog/index.js';
import { firstFound } from '../../model/collections.js';
import type { Span } from '../../syntax/flow/form.js';
import type { Project } from '../../syntax/project.js';
import type { SourceFile } from '../../syntax/source-file.js';
import type { Layout } from './layout.js';
import {
  decline,
  NOT_FOLLOWED,
  replace,
  sourceAt,
  unlessDeclined,
  type Cause,
  type FileEdit,
  type Range,
} from './repair.js';

const MAX_HOPS = 4;
const KEY_ORDER = /sort/i;

/** A parameter of the function or method named `owner`. */
export interface Parameter {
  owner: string;
  index: number;
  name: string;
}

export interface Variable<Node> {
  /** Where it is assigned exactly once. */
  value?: Node;
  parameter?: Parameter;
  /** Its declared type. */
  type?: Range;
  uses: Node[];
  /** Whether what it holds is changed in place, as by deleting a field. */
  isChanged: boolean;
}

/** What a language must tell about one file. */
export interface BodySyntax<Node extends Range> {
  layout: Layout;
  variableOf(node: Node): Variable<Node> | undefined;
  /** The call that serialises at the span, and what it serialises. */
  serialiserAt(span: Range): { call: Node; argument: Node } | undefined;
  /** The variables and other leaves that are given to the check or the hash at the span. */
  inputsOf(span: Range): Node[];
  /** What each call of a function or method with the owner's name gives for the parameter. */
  argumentsFor(parameter: Parameter): (Node | undefined)[];
  /** Whether the expression reads or parses a request's body. */
  isBodySource(node: Node): boolean;
  /** The type that the raw body has where it takes the place of this serialiser, or of none. */
  rawTypeFor(serialiser: Node | undefined): string;
}

export type Open<Syntax> = (file: SourceFile) => Promise<Syntax>;

export interface SignedBody<Node, Syntax> {
  syntax: Syntax;
  /** What the raw body replaces. */
  target: Node;
  /** The parsed body within the target. */
  use: Node;
  /** Where the parsed body comes from: `use`, or what was assigned to it. */
  source: Node;
  /** `source` is assigned to a variable that nothing but `use` reads, so it may be replaced. */
  isOnlyUse: boolean;
  /** The check was given text that was made from the body, here or in a helper. */
  isSerialised: boolean;
  /** The type that the check needs. */
  type: string;
  /** Makes the helpers on the way take the raw body. */
  helperEdits: FileEdit[];
}

/** A helper's parameter may change its meaning only if nothing else calls the helper. */
async function soleArgument<Node extends Range, Syntax extends BodySyntax<Node>>(
  project: Project,
  open: Open<Syntax>,
  helper: SourceFile,
  parameter: Parameter,
): Promise<{ syntax: Syntax; use: Node }> {
  const calls: { syntax: Syntax; use?: Node }[] = [];
  for (const path of project.filesUnder('')) {
    if (languageNameOf(path) !== languageNameOf(helper.path)) continue;
    const file = await project.source(path);
    if (!file?.text.includes(parameter.owner)) continue;
    const syntax = await open(file);
    calls.push(...syntax.argumentsFor(parameter).map((use) => ({ syntax, use })));
  }
  const [{ syntax, use } = {}] = calls;
  if (calls.length === 1 && syntax && use) return { syntax, use };
  return decline('the body is serialised in a helper that may have other callers');
}

function sourceOf<Node extends Range>(syntax: BodySyntax<Node>, use: Node): Node | undefined {
  let node: Node | undefined = use;
  for (let hops = 0; node && hops <= MAX_HOPS; hops++) {
    if (syntax.isBodySource(node)) return node;
    const variable: Variable<Node> | undefined = syntax.variableOf(node);
    if (variable?.isChanged) decline('the body is changed before it is signed');
    node = variable?.value;
  }
  return undefined;
}

/** Follows a value up through the parameters of helpers, to the function that reads the body. */
async function trace<Node extends Range, Syntax extends BodySyntax<Node>>(
  project: Project,
  open: Open<Syntax>,
  start: { syntax: Syntax; use: Node; serialiser?: Node },
): Promise<SignedBody<Node, Syntax> | undefined> {
  let { syntax, use, serialiser } = start;
  const type = syntax.rawTypeFor(serialiser);
  const isSerialised = serialiser !== undefined;
  const helperEdits: FileEdit[] = [];
  for (let hops = 0; hops <= MAX_HOPS; hops++) {
    const variable = syntax.variableOf(use);
    const source = sourceOf(syntax, use);
    const isSole = variable?.uses.length === 1;
    if (source) {
      const isOnlyUse = isSole && variable.value === source && !variable.type;
      const target = serialiser ?? use;
      return { syntax, target, use, source, isOnlyUse, isSerialised, type, helperEdits };
    }
    if (!variable?.parameter || !isSole) return undefined;
    const { layout } = syntax;
    if (serialiser) helperEdits.push(layout.replaceExpression(serialiser, layout.textOf(use)));
    if (variable.type) helperEdits.push(replace(layout.file, variable.type, type));
    serialiser = undefined;
    ({ syntax, use } = await soleArgument<Node, Syntax>(
      project,
      open,
      layout.file,
      variable.parameter,
    ));
  }
  return undefined;
}

export async function findSignedBody<Node extends Range, Syntax extends BodySyntax<Node>>(
  { project, verdict, fault }: Cause,
  open: Open<Syntax>,
): Promise<SignedBody<Node, Syntax>> {
  const { verification, body } = fault;
  const openAt = async ({ path }: Span): Promise<Syntax> => open(await sourceAt(project, path));

  async function fromSerialiser(at: Span): Promise<SignedBody<Node, Syntax> | undefined> {
    const syntax = await openAt(at);
    const { call, argument } = syntax.serialiserAt(at) ?? {};
    if (!call || !argument) return undefined;
    if (verdict.provider === GENERIC && KEY_ORDER.test(syntax.layout.textOf(call))) {
      decline('the sender may sign a sorted form of the body');
    }
    return trace(project, open, { syntax, use: argument, serialiser: call });
  }

  async function fromInputs(at: Span): Promise<SignedBody<Node, Syntax> | undefined> {
    const syntax = await openAt(at);
    return firstFound(syntax.inputsOf(at), (use) =>
      trace(project, open, { syntax, use }).catch(unlessDeclined),
    );
  }

  const check = verification?.digest?.at ?? verification?.at;
  const found = await (body?.part === 'reserialised'
    ? body.at && fromSerialiser(body.at)
    : check && fromInputs(check));
  return found ?? decline(NOT_FOLLOWED);
}
