// Decides from what a route does whether it receives webhooks, and whose.
import { GENERIC, PROVIDERS, providerNamed } from '../catalog/index.js';
import type { Provider } from '../catalog/provider.js';
import { bodiesIn } from '../engine/data.js';
import { isHeader, originsOf } from '../engine/origins.js';
import type { Trace } from '../engine/trace.js';
import { hasHandshakeIn, senderInDeadCode } from './dead-code.js';
import {
  isGatewayCallback,
  isManaging,
  isManagingLabel,
  isTopicPath,
  isWebhookLabel,
  labelOf,
  takesLogin,
} from './labels.js';
import type { Probe } from './probe.js';
import { ENOUGH, WEIGHT, behaviourScore, contextScore, count, endsName } from './scores.js';
import { offeredTo } from '../engine/verify.js';

interface Candidate {
  provider: Provider;
  /** The part of the score that the route's own code shows. */
  behaviour: number;
  score: number;
}

/** The route checks its body against a signature in a header. */
function checksItsBody({ run, trace }: Probe): boolean {
  return trace.verifications.some(
    ({ method, signed, offered, isShared }) =>
      !isShared &&
      (method === 'digest' || method === 'public-key') &&
      signed &&
      offered &&
      bodiesIn(run, signed).some(({ name }) => !name) &&
      originsOf(run, offered).some(isHeader),
  );
}

/** A gateway passes a provider's events on under a signature header of its own. */
function isRelayed(probe: Probe, provider: Provider): boolean {
  const own = [provider, providerNamed(provider.family)].flatMap((one) => [
    ...(one.signatureHeaders ?? []),
    ...(one.hints ?? []),
  ]);
  const offered = probe.trace.verifications.flatMap((one) =>
    one.digest ? offeredTo(probe.run, one) : [],
  );
  const names = offered.filter(isHeader).flatMap(({ name }) => name || []);
  return checksItsBody(probe) && names.length > 0 && count(own, names) === 0;
}

/** Whether a first look has shown enough for the route to deserve a full one. */
export function mayBeHandler(probe: Probe): boolean {
  const { signs, verifications } = probe.trace;
  if (
    [...signs.names].some((name) =>
      /webhooks?\.|^(?:verify|validate).*(?:signature|request|webhook|key)/i.test(name),
    )
  )
    return true;
  const readsSignature = [...signs.headers].some((name) => /signature|hmac/.test(name));
  return (
    readsSignature ||
    verifications.some(({ method }) => method !== 'token') ||
    identify(probe) !== undefined
  );
}

/** Among the providers that share the SDK's scheme, one with signs of its own is preferred. */
function refine(verifier: Provider, probe: Probe, label: string): Provider {
  const { signs } = probe.trace;
  const own = (provider: Provider): number =>
    behaviourScore({ ...provider, family: undefined }, signs) +
    contextScore(provider, probe, label);
  const [best] = PROVIDERS.filter(({ family }) => family === verifier.id).toSorted(
    (left, right) => own(right) - own(left),
  );
  return best && own(best) >= WEIGHT.setting ? best : verifier;
}

function looksAtRequest({ trace: { signs, verifications, works } }: Probe): boolean {
  return signs.headers.size + signs.fields.size + verifications.length + works.length > 0;
}

function readsHeaderOf(provider: Provider, { signs, sharedSigns }: Trace): boolean {
  const own = [...(provider.signatureHeaders ?? []), ...(provider.headers ?? [])];
  return count(own, [...signs.headers, ...sharedSigns.headers]) > 0;
}

/** Middleware checks the signature of every request, as in a service that takes only webhooks. */
function isAlwaysSigned({ trace, isOnlyRoute = false }: Probe): boolean {
  return (
    isOnlyRoute &&
    trace.verifications.some(
      ({ isShared, method, state }) => isShared && method !== 'token' && !state.decisions,
    )
  );
}

function isPlacedAsWebhook(probe: Probe, label: string): boolean {
  if (PROVIDERS.some((provider) => isTopicPath(provider, label))) return true;
  return (isWebhookLabel(label) || isAlwaysSigned(probe)) && !isManaging(probe, label);
}

/** Between equal scores, the owner of a scheme comes first, and then one whose handshake is near. */
function bestCandidate(probe: Probe, label: string, isPlaced: boolean): Candidate {
  const { signs, sharedSigns } = probe.trace;
  const candidates = PROVIDERS.map((provider) => {
    const behaviour = behaviourScore(provider, signs);
    const shared = behaviour > 0 || isPlaced ? behaviourScore(provider, sharedSigns) : 0;
    return {
      provider,
      behaviour,
      score: behaviour + shared + contextScore(provider, probe, label),
    };
  });
  const rank = ({ score, provider }: Candidate): number =>
    score + (provider.family ? 0 : 0.5) + (score > 0 && hasHandshakeIn(probe, provider) ? 0.25 : 0);
  return candidates.reduce((best, one) => (rank(one) > rank(best) ? one : best));
}

/** The path names a provider because the route uses it, for a user or to send messages. */
function isOnlyNamed(
  { provider, behaviour, score }: Candidate,
  trace: Trace,
  isPlaced: boolean,
): boolean {
  if (behaviour > 0) return false;
  if (provider.takesMessages && score < ENOUGH) return true;
  const isForUser =
    score > 0 && provider.proof !== 'token' && trace.escapes.length === 0 && takesLogin(trace);
  return isForUser || (!isPlaced && count(provider.senders, trace.signs.names, endsName) > 0);
}

function isConvincing({ provider, score }: Candidate, trace: Trace, label: string): boolean {
  return score >= ENOUGH && (!isManagingLabel(label) || readsHeaderOf(provider, trace));
}

/** It looks for the signatures of many providers and checks none, so it is no one provider's. */
function takesAnySender({ signs, verifications }: Trace): boolean {
  const known = [...signs.headers].filter((name) => /signature|hmac/.test(name));
  const senders = new Set(known.map((name) => name.replace(/^x-/, '').split('-')[0]));
  return verifications.length === 0 && known.length >= 3 && senders.size >= 2;
}

function senderOf(probe: Probe): Provider | undefined {
  const { trace } = probe;
  const label = labelOf(probe);
  const isPlaced = isPlacedAsWebhook(probe, label);
  const best = bestCandidate(probe, label, isPlaced);
  const named = trace.verifications.find(
    ({ provider, sdk, isShared }) =>
      (provider ?? sdk) && (!isShared || isPlaced || best.behaviour > 0),
  );
  if (named?.provider) return refine(providerNamed(named.provider), probe, label);
  const isChecked = !!named || checksItsBody(probe) || trace.signs.unreadChecks.size > 0;
  const isHandler = isPlaced || isChecked;
  if (!isChecked && isOnlyNamed(best, trace, isPlaced)) return undefined;
  if (isRelayed(probe, best.provider) || (isHandler && takesAnySender(trace))) return GENERIC;
  if (isHandler ? best.score >= ENOUGH / 2 : isConvincing(best, trace, label)) {
    if (best.provider.imitators?.some((name) => label.toLowerCase().includes(name))) return GENERIC;
    return best.provider.id === 'svix' ? refine(best.provider, probe, label) : best.provider;
  }
  return isHandler || isGatewayCallback(probe, label) ? GENERIC : undefined;
}

/** With no route to go by, the function must show the provider itself, and act on the event. */
function actsAsReceiver({ trace }: Probe, provider: Provider): boolean {
  const isShown =
    behaviourScore(provider, trace.signs) >= ENOUGH ||
    trace.verifications.some(({ method }) => method !== 'token');
  return isShown && trace.works.length + count(provider.events, trace.signs.words) > 0;
}

/** Undefined where the route is no webhook handler. */
export function identify(probe: Probe): Provider | undefined {
  if (probe.route.isPresumed && !looksAtRequest(probe)) return undefined;
  const shown = senderOf(probe);
  const sender = shown && shown !== GENERIC ? shown : (senderInDeadCode(probe, !!shown) ?? shown);
  const isUnproven = probe.route.isUnrouted && !probe.route.isExposed;
  return sender && isUnproven && !actsAsReceiver(probe, sender) ? undefined : sender;
}
