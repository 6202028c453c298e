// Values that may well be random, and whose own form says that they are no secret.

import { SAMPLE_LENGTH } from './evidence.js';

const LOOK_ALIKES = {
  publicKey:
    /^(?:pk[_.-]|pub(?:key-|[\da-f]{32}$)|phc_|sb_publishable_|NRJS-|NRBR-|age1|[xyz]pub|ssh-|ecdsa-|AAAA[BCE][\w+/]{7}(?:c2E|ZDI|ZHN)|AAAA[BC]3NzaC1|MII.{3}AN|MIGfMA0|MFkwEw|MCowBQ|(?:live|test)_pk_|client-|G-|UA-)/,
  identifier:
    /^(?:(?:AKIA|ASIA|AIDA|AROA)[A-Z\d]{16}$|LTAI\w{12,21}$|[A-Z]{2}[\da-f]{32}$|rzp_|sq0idp-|arn:|urn:|0x[\da-fA-F]{40}$|(?:price|prod|plan|cus|sub|acct|tok|card|src|evt|ch|in|pi|pm|seti|cs|ba|btok|ctoken)_(?:test_|live_)?[13A-Z]\w{13}|(?:cs|pi|seti)_)|\.apps\.googleusercontent\.com$/,
  digest: /^(?:sha-?(?:1|224|256|384|512)|md5|h1|blake2b?)[:=-]|\w[#@][\da-f]{40}$/i,
  passwordHash:
    /^(?:\$\$?(?:2[abxy]?|[156y]|apr1|argon2\w{1,2}|s?crypt|pbkdf2[\w-]*|[PHS])\$|(?:pbkdf2|bcrypt|argon2|scrypt|sha1|md5)\w*[$:]|\{[A-Z\da-z-]{3,12}\}.|SCRAM-SHA-|\*[\dA-F]{40}$|md5[\da-f]{32}$)/,
  ciphertext:
    /^(?:ENC[[(]|encrypted:|vault:v\d|\$ANSIBLE_VAULT|\{?AQAAA|AQICAH|U2FsdGVkX1|eyJpdiI6|Ag[\w+/]{100})/,
  address:
    /^(?:[a-z][a-z\d+.-]{1,30}:\/\/|data:|\/\/\w+\.|[A-Z]:\\)|^[\w.+-]+@[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]{2,8}$/,
  fileOrHost:
    /\.(?:pem|key|crt|pub|p8|p12|jks|json|ya?ml|txt|env|[cm]?[jt]sx?|py|php|html|css|svg|png|jpe?g|pdf|csv|gz|zip|com|org|net|io)$/,
  version: /^[\^~>=<v]{0,2}\d+\.\d+\.|^\d{4}-\d\d-\d\d/,
  pattern: /\[\^?(?:a-z|A-Z|0-9|\\[dws])|\(\?[=:!<]|\\[dws][+*{]|\.[*+][?)$]|\{\d+,\d*\}/,
  escapes: /(?:\\u[\da-fA-F]{4}.{0,9}){2}|(?:\\x[\da-fA-F]{2}){2}|&#?\w{2,6};.*&#?\w{2,6};/,
  style:
    /^#[\da-fA-F]{3,8}$|^(?:rgba?|hsla?|oklch|var|calc|url)\(|^--[a-z]+-|^[A-Za-z-]+_\w+__[\w-]{5}$/,
  reference:
    /^(?:(?:process\.env|os\.environ|import\.meta|secrets|var|local|data|module|this|self|settings|config)\.|@Microsoft\.KeyVault|\{\{resolve:)/,
};

const PATH_SEGMENT = /^(?:\.{1,2}|~|[a-z][a-z._-]{2,}\d?)$/;

function isPath(value: string): boolean {
  return value.split('/').filter((segment) => PATH_SEGMENT.test(segment)).length >= 2;
}

export function isLookAlike(whole: string): boolean {
  const value = whole.slice(0, SAMPLE_LENGTH);
  return isPath(value) || Object.values(LOOK_ALIKES).some((pattern) => pattern.test(value));
}
