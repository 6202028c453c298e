import { count } from '../model/words.js';
import type { Certificate } from '../survey/certify/certify.js';
import type { Axis } from '../survey/certify/score.js';
import type { StubKind } from '../survey/certify/stub.js';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

const STUB_BODIES: Record<StubKind, string> = {
  pass: 'is only `pass`',
  todo: 'is only a TODO',
  not_implemented: 'only throws "not implemented"',
};

export const verdictOf = (isPass: boolean): string => (isPass ? 'PASS' : 'FAIL');

function issuesOf({ axes, stubs }: Certificate): string[] {
  const ofAxes = axes.flatMap(({ name, failure, skipped = [] }) => {
    return [...(failure ? [failure.problem] : []), ...skipped].map((text) => `${name}: ${text}`);
  });
  const ofStubs = stubs.map(({ path, line, qualname, kind }) => {
    return `stub: ${qualname} in ${path}:${line} ${STUB_BODIES[kind]}.`;
  });
  return [...ofAxes, ...ofStubs].sort();
}

export function certifyJson(certificate: Certificate): object {
  const axes = certificate.axes.map(({ name, failure, points, weight }) => {
    return [name, { ok: !failure, points, score_weight: weight, how_to_fix: failure?.fix ?? null }];
  });
  return {
    schema_version: 'gatepost.certify/v1',
    score: certificate.score,
    verdict: verdictOf(certificate.isPass),
    score_components: { ...certificate.components, stub_penalty: certificate.stubPenalty },
    axes: Object.fromEntries(axes) as object,
    test_pass_ratio: certificate.testPassRatio,
    stubs: certificate.stubs.map(({ path, line, qualname, kind }) => {
      return { file: path, line, qualname, kind };
    }),
    issues: issuesOf(certificate),
  };
}

export function coloredVerdict(isPass: boolean, colors: Colors): string {
  return (isPass ? colors.green : colors.red)(verdictOf(isPass));
}

function axisLines(
  { name, points, weight, failure, skipped = [] }: Axis,
  colors: Colors,
): string[] {
  const notes = [...(failure ? [failure.problem, `Fix: ${failure.fix}`] : []), ...skipped];
  const earned = `${points}/${weight}`.padStart(5);
  return [
    `  ${coloredVerdict(!failure, colors)}  ${name.padEnd(14)} ${earned}`,
    ...notes.map((note) => `        ${printable(note)}`),
  ];
}

function stubLines({ stubs, stubPenalty }: Certificate): string[] {
  if (stubs.length === 0) return [];
  const rows = stubs.map(({ path, line, qualname, kind }) => {
    return `  ${printable(path)}:${line}  ${printable(qualname)} ${STUB_BODIES[kind]}`;
  });
  return ['', `${count(stubs.length, 'stub')}: ${stubPenalty} points`, ...rows];
}

export function certifyText(certificate: Certificate, colors: Colors): string {
  return [
    colors.bold(`score: ${certificate.score}/100`),
    ...certificate.axes.flatMap((axis) => axisLines(axis, colors)),
    ...stubLines(certificate),
    '',
    `verdict: ${coloredVerdict(certificate.isPass, colors)}`,
  ].join('\n');
}
