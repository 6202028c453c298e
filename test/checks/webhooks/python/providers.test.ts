import { test } from 'uvu';
import { addRows } from '../verdicts.js';
import { GUARD, WORK, github, view } from './flask-view.js';
import { VERIFIED } from './samples.js';

function sdk(provider: string, name: string, top: string, steps: string) {
  return view(provider, name, `${steps}\n${WORK}`, `KEY = os.environ["HOOK_SECRET"]\n${top}`);
}

const unless = (test: string) => `if not ${test}: abort(401)`;
const mac = (text: string, algorithm = 'sha256') =>
  `hmac.new(KEY.encode(), ${text}, hashlib.${algorithm})`;
const FRESH = 'if abs(time.time() - int(sent)) > 300: abort(400)';
const NACL = 'from nacl.signing import VerifyKey\nfrom nacl.exceptions import BadSignatureError';
const NACL_CHECK =
  'try: VerifyKey(bytes.fromhex(KEY)).verify(request.headers["X-Signature-Timestamp"].encode() + body, bytes.fromhex(header))';

/** Each provider with its header, its imports and a sound check. */
const SOUND: [provider: string, header: string, top: string, steps: string][] = [
  [
    'stripe',
    'Stripe-Signature',
    'from stripe import StripeClient\nclient = StripeClient("k")',
    'client.construct_event(body, header, KEY)',
  ],
  [
    'stripe',
    'Stripe-Signature',
    '',
    `parts = dict(one.split("=", 1) for one in header.split(","))\nsent = parts["t"]\n${FRESH}\n${unless(`hmac.compare_digest(${mac('f"{sent}.".encode() + body')}.hexdigest(), parts["v1"])`)}`,
  ],
  [
    'slack',
    'X-Slack-Signature',
    'from slack_sdk.signature import SignatureVerifier',
    unless('SignatureVerifier(KEY).is_valid_request(body, request.headers)'),
  ],
  [
    'slack',
    'X-Slack-Signature',
    '',
    `sent = request.headers["X-Slack-Request-Timestamp"]\n${FRESH}\n${unless(`hmac.compare_digest("v0={}".format(${mac('("v0:%s:%s" % (sent, body.decode())).encode()')}.hexdigest()), header)`)}`,
  ],
  [
    'slack',
    'X-Slack-Signature',
    'from datetime import datetime, timedelta',
    `sent = request.headers["X-Slack-Request-Timestamp"]\nif datetime.now() - datetime.fromtimestamp(int(sent)) > timedelta(minutes=5): abort(400)\n${unless(`hmac.compare_digest("v0=" + ${mac('b":".join([b"v0", sent.encode(), body])')}.hexdigest(), header)`)}`,
  ],
  [
    'shopify',
    'X-Shopify-Hmac-Sha256',
    '',
    unless(`hmac.compare_digest(${mac('body')}.digest(), base64.b64decode(header))`),
  ],
  [
    'twilio',
    'X-Twilio-Signature',
    '',
    `text = request.url\nfor name in sorted(request.form): text += name + request.form[name]\n${unless(`hmac.compare_digest(base64.b64encode(${mac('text.encode()', 'sha1')}.digest()).decode(), header)`)}`,
  ],
  [
    'square',
    'x-square-hmacsha256-signature',
    'from square.utils.webhooks_helper import verify_signature',
    unless(
      'verify_signature(request_body=body.decode(), signature_header=header, signature_key=KEY, notification_url=request.url)',
    ),
  ],
  [
    'adyen',
    'Accept',
    'from Adyen.util import is_valid_hmac_notification',
    `for item in request.json["notificationItems"]:\n    ${unless('is_valid_hmac_notification(item["NotificationRequestItem"], KEY)')}`,
  ],
  [
    'svix',
    'svix-signature',
    'from svix.webhooks import Webhook',
    'Webhook(KEY).verify(body, dict(request.headers))',
  ],
  [
    'clerk',
    'svix-signature',
    'from svix import Webhook',
    'Webhook(KEY).verify(body, request.headers)',
  ],
  [
    'svix',
    'webhook-signature',
    '',
    `sent = request.headers["webhook-timestamp"]\n${FRESH}\nwanted = base64.b64encode(hmac.new(base64.b64decode(KEY.split("_")[1]), f"{request.headers['webhook-id']}.{sent}.{body.decode()}".encode(), hashlib.sha256).digest()).decode()\n${unless('any(hmac.compare_digest(wanted, one.partition(",")[2]) for one in header.split())')}`,
  ],
  [
    'resend',
    'svix-signature',
    'import resend',
    'resend.Webhooks.verify({"payload": body.decode(), "headers": {"signature": header}, "webhook_secret": KEY})',
  ],
  [
    'polar',
    'webhook-signature',
    'from polar_sdk.webhooks import validate_event',
    'validate_event(body=body, headers=request.headers, secret=KEY)',
  ],
  [
    'openai',
    'webhook-signature',
    'from openai import OpenAI\nclient = OpenAI()',
    'client.webhooks.unwrap(body, request.headers)',
  ],
  [
    'paddle',
    'Paddle-Signature',
    'from paddle_billing.Notifications import Secret, Verifier',
    unless('Verifier().verify(request, Secret(KEY))'),
  ],
  [
    'paypal',
    'paypal-transmission-sig',
    'import requests',
    'answer = requests.post(f"{os.environ[\'API\']}/v1/notifications/verify-webhook-signature", json={"transmission_sig": header, "webhook_event": request.json})\nif answer.json().get("verification_status") != "SUCCESS": abort(400)',
  ],
  [
    'braintree',
    'Accept',
    'import braintree\ngateway = braintree.BraintreeGateway()',
    'gateway.webhook_notification.parse(request.form["bt_signature"], request.form["bt_payload"])',
  ],
  [
    'razorpay',
    'X-Razorpay-Signature',
    'import razorpay\nclient = razorpay.Client()',
    'client.utility.verify_webhook_signature(body.decode(), header, KEY)',
  ],
  ['discord', 'X-Signature-Ed25519', NACL, `${NACL_CHECK}\nexcept BadSignatureError: abort(401)`],
  [
    'sendgrid',
    'X-Twilio-Email-Event-Webhook-Signature',
    'from sendgrid.helpers.eventwebhook import EventWebhook',
    unless('EventWebhook(KEY).verify_signature(body.decode(), header, "1")'),
  ],
  [
    'hubspot',
    'X-HubSpot-Signature',
    '',
    unless('hmac.compare_digest(hashlib.sha256(KEY.encode() + body).hexdigest(), header)'),
  ],
  [
    'paystack',
    'x-paystack-signature',
    '',
    unless(`hmac.compare_digest(${mac('body', 'sha512')}.hexdigest(), header)`),
  ],
  [
    'github',
    'X-Hub-Signature-256',
    'from cryptography.hazmat.primitives import hashes, hmac as mac',
    'one = mac.HMAC(KEY.encode(), hashes.SHA256())\none.update(body)\none.verify(bytes.fromhex(header[7:]))',
  ],
  [
    'gitlab',
    'X-Gitlab-Token',
    'import secrets',
    unless('secrets.compare_digest(header or "", KEY)'),
  ],
];

addRows(
  test,
  SOUND.map(([provider, ...rest], index) => [
    `a sound check of ${provider} (${index})`,
    sdk(provider, ...rest),
    `${provider} verified${provider === 'discord' ? ' missing-timestamp-check:low' : ''}`,
  ]),
);

addRows(test, [
  [
    'a bad Ed25519 signature that is only printed',
    sdk(
      'discord',
      'X-Signature-Ed25519',
      NACL,
      `${NACL_CHECK}\nexcept BadSignatureError: print("bad")`,
    ),
    'discord not-verified missing-timestamp-check:low verification-error-swallowed:critical',
  ],
  [
    'the base64 of a hex digest',
    sdk(
      'shopify',
      'X-Shopify-Hmac-Sha256',
      '',
      unless(`hmac.compare_digest(base64.b64encode(${mac('body')}.hexdigest().encode()), header)`),
    ),
    'shopify not-verified wrong-hmac-algorithm:high',
  ],
  [
    'basic authentication, taken apart by hand',
    sdk(
      'postmark',
      'Accept',
      '',
      `name, _, password = base64.b64decode(request.headers.get("Authorization", "").partition(" ")[2]).decode().partition(":")\n${unless('hmac.compare_digest(password, KEY)')}`,
    ),
    'postmark verified',
  ],
  [
    'counting an unsigned ping is no work',
    github(
      `if request.json.get("hook"):\n    CALLS.labels("ping").inc()\n    return "pong"\n${GUARD}`,
      'from prometheus_client import Counter\nCALLS = Counter("calls")',
    ),
    VERIFIED,
  ],
  [
    'a token in Authorization names no provider',
    sdk('partner', 'Authorization', '', unless('hmac.compare_digest(header, KEY)')),
    'generic verified',
  ],
  [
    'an event that is constructed without a check',
    sdk('stripe', 'Accept', 'import stripe', 'stripe.Event.construct_from(json.loads(body), KEY)'),
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    "Stripe's bare header check tests no age",
    sdk(
      'stripe',
      'Stripe-Signature',
      'import stripe',
      'stripe.WebhookSignature.verify_header(body, header, KEY)',
    ),
    'stripe not-verified missing-timestamp-check:high',
  ],
  [
    "Stripe's age test is turned off",
    sdk(
      'stripe',
      'Stripe-Signature',
      'import stripe',
      'stripe.Webhook.construct_event(body, header, KEY, tolerance=None)',
    ),
    'stripe not-verified missing-timestamp-check:high',
  ],
  [
    'a token that is compared with !=',
    sdk('gitlab', 'X-Gitlab-Token', '', 'if header != KEY: abort(401)'),
    'gitlab verified timing-unsafe-comparison:medium',
  ],
]);

test.run();
