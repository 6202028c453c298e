import { PROVIDERS } from './index.js';

export function escapePattern(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

/** Plain words, such as Twilio's `From`, are in too many files to pick any. */
const PLAIN_WORD = /^[A-Z]?[a-z]+$/;

/** An SDK's `createHandler` or `parseData` is also many another library's. */
const ABOUT_VERIFYING = /hook|sign|verif|valid|event|notif|hmac|marshal|middleware|bolt/i;

/** Finds text that may belong to a receiver of some provider's calls. */
export function tellPattern(): Pick<RegExp, 'test'> {
  const tells = PROVIDERS.flatMap((provider) => [
    ...[
      provider.signatureHeaders,
      provider.headers,
      provider.events,
      provider.uniqueFields,
      provider.fields,
      provider.replies,
      provider.names?.map((name) => name.replace(/^.*:/, '')),
    ].flatMap((texts) => texts ?? []),
    ...(provider.paths ?? []).map((path) => `/${path}`),
    // In PHP, a class is named with its static method, or else when it is made.
    ...(provider.php ?? []).flatMap(({ call }) => [
      call,
      ...call.split('.').filter((name) => name.length > 12),
    ]),
    ...[provider.javascript, provider.python, provider.php]
      .flatMap((calls) => calls ?? [])
      .map(({ call, from, serves }) => (serves ? from : (call.split('.').at(-1) ?? '')))
      .filter((name) => name.length > 8 && ABOUT_VERIFYING.test(name)),
  ]);
  const stems = tells
    .filter((tell) => !PLAIN_WORD.test(tell))
    .map((tell) => escapePattern(tell.replaceAll('*', '')));
  // A dot may be written `->` or `']['`.
  const source = [...new Set(stems)].join('|').replaceAll('-', '[-_]');
  const pattern = new RegExp(source.toLowerCase().replaceAll('\\.', '[^\\w\\s]{1,4}'));
  // Twice as fast as the `i` flag.
  return { test: (text) => pattern.test(text.toLowerCase()) };
}
