import { extensionOf, nameOf } from '../../model/paths.js';
import { isScript } from '../../syntax/languages.js';

/** All that the search takes from a file's path. */
export interface FileTraits {
  /** In `script` and `code`, a value without quotes is an expression. In `data` it is text. */
  kind: 'script' | 'code' | 'data' | 'checksums' | 'key-store' | 'pgpass' | 'lone-secret';
  /** A test, a manual, a translation or a local set-up, where people make passwords up. */
  isSample: boolean;
}

export const PLAIN_TEXT: FileTraits = { kind: 'data', isSample: true };

const CODE =
  /^(?:py|pyi|php|rb|go|rs|java|kts?|scala|groovy|gradle|cs|fs|vb|swift|dart|exs?|lua|pl|pm|r|c|cc|cpp|h|hpp|m|mm|sol|tf|hcl|map)$/;
const CHECKSUMS =
  /(?:[.-]lock(?:\.json|\.yaml|\.hcl)?|\.lockb?|\.sum|shrinkwrap\.json|\.tsbuildinfo)$/;
const KEY_STORE = /^(?:p12|pfx|pkcs12|jks|jceks|keystore|der|p8|pk8)$/;
/** Android's debug key is published, and a trust store holds only certificates. */
const HARMLESS_STORE = /^debug\.keystore$|trust|cacerts/i;
const LONE_SECRET =
  /(?:\.key|(?:^|[._-])(?:pass|passwd|password|secret|token|(?:api|secret)[_-]?key)(?:\.txt)?)$/i;
const SAMPLE =
  /(?:^|[/._-])(?:tests?|testing|testdata|specs?|e2e|cypress|fixtures?|mocks?|stories|seed(?:s|ers?)?|factories|examples?|samples?|demos?|templates?|docs?|compose|dev|development|devcontainer|workflows|locales?|i18n|lang|translations?)(?=$|[/._-])|\.(?:mdx?|rst|adoc|pot?|feature)$/i;

function kindOf(path: string): FileTraits['kind'] {
  const name = nameOf(path);
  const extension = extensionOf(path);
  if (isScript(path)) return 'script';
  if (CODE.test(extension)) return 'code';
  if (CHECKSUMS.test(name)) return 'checksums';
  if (KEY_STORE.test(extension) && !HARMLESS_STORE.test(name)) return 'key-store';
  if (name === '.pgpass' || name === 'pgpass.conf') return 'pgpass';
  return LONE_SECRET.test(name) && !/pub/i.test(name) ? 'lone-secret' : 'data';
}

export function traitsOf(path: string): FileTraits {
  return { kind: kindOf(path), isSample: SAMPLE.test(path) || /Tests?\.\w+$/.test(path) };
}

export function isCode({ kind }: FileTraits): boolean {
  return kind === 'script' || kind === 'code';
}
