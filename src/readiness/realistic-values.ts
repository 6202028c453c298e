import { isPlaceholder } from '../checks/secrets/values/placeholder.js';
import { isPublished } from '../checks/secrets/values/published.js';
import { looksRandom } from '../checks/secrets/values/randomness.js';
import type { Config } from '../config/schema.js';
import { isFault } from '../gate/result.js';
import { groupBy, once, unique } from '../model/collections.js';
import { Lines } from '../syntax/lines.js';
import { findingEvidence, isUnexcused, scanOf, type Release } from './release-context.js';
import type { Evidence } from './result.js';

const NAMED_VALUE =
  /(?:KEY|TOKEN|SECRET|PASSWORD)[\w-]{0,40}["'`]?[ \t]*[:=][ \t]*["'`]?([\w+/=-]{20,})(?![\w+/=(-]|\.\w|\.\.)/gi;
const URL_PASSWORD = /:\/\/[^\s/:@]{0,200}:([\w+/=-]{20,})@/g;
/** A wallet or a contract has an address, which is public, under a name such as TOKEN_ADDRESS. */
const CHAIN_ADDRESS = /^0x[\da-f]{40}$/i;
const ALLOWED_LINE = /gatepost-disable-line|gitleaks:allow|pragma: allowlist secret/;

function isRealistic(value: string, { secrets }: Config): boolean {
  if (CHAIN_ADDRESS.test(value) || secrets.allow.some((pattern) => new RegExp(pattern).test(value)))
    return false;
  return looksRandom(value) && !isPlaceholder(value) && !isPublished(value);
}

function linesWithRandomValues(text: string, config: Config): number[] {
  const lines = once(() => new Lines(text));
  return [...text.matchAll(NAMED_VALUE), ...text.matchAll(URL_PASSWORD)]
    .filter(([, value = '']) => isRealistic(value, config))
    .map(({ index }) => lines().locate(index).line)
    .filter(
      (line) =>
        !ALLOWED_LINE.test(lines().textOf(line)) &&
        !/gatepost-disable-next-line/.test(lines().textOf(Math.max(1, line - 1))),
    );
}

/**
 * Where these files hold a value that looks real: a match of the secrets check, even a baselined
 * one, or a long random value under a telling name. The evidence never holds the value.
 */
export async function realisticValuesIn(
  paths: readonly string[],
  release: Release,
): Promise<Evidence[]> {
  if (paths.length === 0) return [];
  const secrets = (await scanOf(release)).findings.filter(
    (finding) => finding.check === 'secrets' && isFault(finding),
  );
  const byFile = groupBy(secrets, ({ path }) => path);
  return paths.flatMap((file) => {
    const findings = byFile.get(file) ?? [];
    const unseen = unique(linesWithRandomValues(release.disk.text(file) ?? '', release.config))
      .filter((line) => !findings.some(({ location }) => location.line === line))
      .map((line) => ({
        file,
        line,
        detail: 'a long random value under the name of a credential',
      }));
    return [...findings.filter(isUnexcused).map(findingEvidence), ...unseen];
  });
}
