import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import { addRows, verdictsOf } from '../verdicts.js';
import {
  GITHUB,
  IGNORED,
  LATE,
  MISSING,
  OPEN_WHEN_UNSET,
  SKIPPABLE,
  UNREACHED,
  UNREAD,
  isSigned,
  php,
} from './samples.js';

const READ = `$raw = file_get_contents('php://input'); $given = $_SERVER['HTTP_X_HUB_SIGNATURE_256'] ?? '';
$event = json_decode($raw, true); $kind = $_SERVER['HTTP_X_GITHUB_EVENT'];`;
const SIGNED = isSigned('$raw', '$given');
const GUARD = `if (!${SIGNED}) { http_response_code(401); exit; }`;
const WORK = `file_put_contents('queue.txt', $event['after']);`;

const script = (code: string, others = {}) => php({ 'hook.php': `${READ}\n${code}`, ...others });
/** A receiver of another provider, which works on `$event` once `code` has run. */
const receiver = (code: string) =>
  php({
    'hook.php': `$raw = file_get_contents('php://input'); $event = json_decode($raw, true); $key = getenv('SECRET');\n${code}\n${WORK}`,
  });

addRows(test, [
  ['exit ends a script', script(GUARD + WORK), GITHUB],
  ['or die', script(`${SIGNED} or die('no'); ${WORK}`), GITHUB],
  ['a return at the top level', script(`if (${SIGNED} == false) return; ${WORK}`), GITHUB],
  [
    'a status alone ends nothing',
    script(`if (!${SIGNED}) http_response_code(401); ${WORK}`),
    IGNORED,
  ],
  ['nor does a status line', script(`if (!${SIGNED}) header('HTTP/1.1 403 No'); ${WORK}`), IGNORED],
  ['no catch stops an exit', script(`try { ${GUARD} } catch (Throwable $e) {} ${WORK}`), GITHUB],
  ['no check', script(WORK), MISSING],
  ['a command is work', script('`git pull`;' + GUARD), LATE],
  [
    'a log file is not',
    script(
      `file_put_contents(__DIR__ . '/hook.log', $raw); $f = fopen('logs/a.txt', 'a'); fwrite($f, print_r($event, true)); ${GUARD} ${WORK}`,
    ),
    GITHUB,
  ],
  [
    'a query may choose the secret',
    script(
      `$db = new PDO('x'); $row = $db->prepare('SELECT k FROM r WHERE n = ?'); $row->execute([$event['name']]); $key = $row->fetch()['k']; if (!${isSigned('$raw', '$given', '$key')}) exit; ${WORK}`,
    ),
    GITHUB,
  ],
  [
    'an insert may not come first',
    script(`(new PDO('x'))->exec("INSERT INTO a VALUES ({$event['id']})"); ${GUARD}`),
    LATE,
  ],
  [
    'a call to a URL is work',
    script(`file_get_contents("https://ci.invalid/?r=$event[after]"); ${GUARD}`),
    LATE,
  ],
  [
    'only where the header is there',
    script(`if (isset($_SERVER['HTTP_X_HUB_SIGNATURE_256'])) { ${GUARD} } ${WORK}`),
    SKIPPABLE,
  ],
  ['a query flag', script(`if (empty($_GET['trusted'])) { ${GUARD} } ${WORK}`), SKIPPABLE],
  [
    'getenv gives false when unset',
    script(`if (getenv('HOOK_SECRET') !== false) { ${GUARD} } ${WORK}`),
    OPEN_WHEN_UNSET,
  ],
  [
    'an empty fallback',
    script(`if (!${isSigned('$raw', '$given', "getenv('HOOK_SECRET') ?: ''")}) exit; ${WORK}`),
    OPEN_WHEN_UNSET,
  ],
  [
    'a fallback that is refused',
    script(
      `$key = $_ENV['HOOK_SECRET'] ?? ''; if ($key === '' || !${isSigned('$raw', '$given', '$key')}) exit; ${WORK}`,
    ),
    GITHUB,
  ],
  [
    'the algorithm from the header',
    script(
      `[$name, $hash] = explode('=', $given, 2) + ['', '']; if (!in_array($name, hash_algos(), true) || !hash_equals(hash_hmac($name, $raw, getenv('HOOK_SECRET')), $hash)) exit; ${WORK}`,
    ),
    GITHUB,
  ],
  [
    'a loose comparison',
    script(
      `if ('sha256=' . hash_hmac('sha256', $raw, getenv('HOOK_SECRET')) != $given) exit; ${WORK}`,
    ),
    'github not-verified timing-unsafe-comparison:high',
  ],
  [
    'the key and the data changed round',
    script(`if (!${isSigned("getenv('HOOK_SECRET')", '$given', '$raw')}) exit; ${WORK}`),
    'github not-verified wrong-hmac-algorithm:high',
  ],
  [
    'the form in place of the body',
    script(`if (!${isSigned('json_encode($_POST)', '$given')}) exit; ${WORK}`),
    'github not-verified raw-body-misuse:high',
  ],
  [
    'the expected signature is echoed',
    script(
      `$wanted = hash_hmac('sha256', $raw, getenv('HOOK_SECRET')); if (!hash_equals("sha256=$wanted", $given)) die("wanted $wanted"); ${WORK}`,
    ),
    'github not-verified secret-logged:high',
  ],
  [
    'a guard in a required file',
    php({
      'hooks/push.php': `require_once dirname(__DIR__) . '/lib/guard.php'; // a webhook\n${WORK}`,
      'lib/guard.php': READ + GUARD,
    }),
    GITHUB,
  ],
  [
    'work in a required file',
    script(`${GUARD} include 'on/push.php';`, { 'on/push.php': READ + WORK }),
    GITHUB,
  ],
  [
    'a required function with a global',
    script(`require 'lib.php'; if (!signed($raw)) exit; ${WORK}`, {
      'lib.php': `define('KEY', getenv('HOOK_SECRET')); function signed($body) { global $given; return ${isSigned('$body', '$given', 'KEY')}; }`,
    }),
    GITHUB,
  ],
  [
    'settings that are not committed',
    script(
      `$config = require 'config.php'; if (!${isSigned('$raw', '$given', "$config['secret']")}) exit; ${WORK}`,
    ),
    GITHUB,
  ],
  [
    'a required function that is never called',
    script(`require 'lib.php'; ${WORK}`, {
      'lib.php': `function signed($raw, $given) { return ${SIGNED}; }`,
    }),
    UNREACHED,
  ],
  [
    'headers that are copied in a loop',
    receiver(
      `$all = []; foreach (getallheaders() as $name => $value) $all[strtolower($name)] = $value; if (!${isSigned('$raw', "$all['x-hub-signature-256']")}) exit;`,
    ),
    GITHUB,
  ],
  [
    'a fallback for an old PHP',
    script(
      `if (!(function_exists('hash_equals') ? ${SIGNED} : hash_hmac('sha256', $raw, KEY) === $given)) exit; ${WORK}`,
    ),
    GITHUB,
  ],
  [
    "PayPal's SDK",
    receiver(
      `$check = new \\PayPal\\Api\\VerifyWebhookSignature(); $check->setRequestBody($raw); if ($check->post($api)->getVerificationStatus() !== 'SUCCESS') exit;`,
    ),
    'paypal verified',
  ],
  [
    'errors that are collected by reference',
    script(
      `function look($raw, $given, &$errors) { if (!${SIGNED}) $errors = ['bad']; } $errors = []; look($raw, $given, $errors); if ($errors !== []) exit; ${WORK}`,
    ),
    GITHUB,
  ],
  [
    'a class that reads the request itself',
    php({
      'index.php': `require 'vendor/autoload.php'; (new Receiver)->run();`,
      'src/Receiver.php': `class Receiver { function run() { ${READ} ${WORK} } }`,
    }),
    MISSING,
  ],
  [
    "OpenSSL's -1 is true",
    receiver(
      `if (!openssl_verify($_SERVER['HTTP_X_TIME'] . $raw, $_SERVER['HTTP_X_TWILIO_EMAIL_EVENT_WEBHOOK_SIGNATURE'], $key)) exit;`,
    ),
    'sendgrid not-verified missing-timestamp-check:low verification-result-ignored:critical',
  ],
  [
    'a receiver that only logs',
    php({ 'webhook.php': `error_log(file_get_contents('php://input'));` }),
    'generic manual-review',
  ],
  [
    'a callback of WordPress',
    php({ 'plugin.php': `add_action('init', 'take'); function take() { ${READ} ${WORK} }` }),
    MISSING,
  ],
  [
    'an action of CodeIgniter',
    php({
      'Hooks.php': `class Hooks extends CI_Controller { function take() { ${READ} ${GUARD} ${WORK} } }`,
    }),
    GITHUB,
  ],
  [
    'fields are told in any spelling',
    php({
      'bot.php': `$u = json_decode(file_get_contents('php://input')); if ($u->message->text) answer($u->message->chat->id);`,
    }),
    'telegram not-verified missing-signature-verification:critical',
  ],
  [
    "Meta's handshake tells it from GitHub",
    receiver(
      `if (isset($_GET['hub_challenge'])) exit; if (!${isSigned('$raw', "$_SERVER['HTTP_X_HUB_SIGNATURE_256']")}) exit;`,
    ),
    'meta verified',
  ],
  ['a guard that is not committed', script(`require 'verify.php'; ${WORK}`), UNREAD],
  ['a guard that does not parse', script(`require 'a.php'; ${WORK}`, { 'a.php': 'if (' }), UNREAD],
  ['goto', script(`${WORK} goto end; end:`), UNREAD],
  [
    'a class by composer.json',
    script(`(new \\Shop\\Hooks\\Gate(getenv('HOOK_SECRET')))->check($raw, $given); ${WORK}`, {
      'composer.json': '{"autoload": {"psr-4": {"Shop\\\\": ["x/", "lib/"]}}}',
      'lib/Hooks/Gate.php': `namespace Shop\\Hooks; class Gate { function __construct(private $key) {} function key() { return $this->key; } function check($raw, $given) { ${isSigned('$raw', '$given', 'self::key()')} || throw new \\Exception(); } }`,
    }),
    GITHUB,
  ],
  [
    'a result in an array',
    script(
      `function look($raw, $given) { $result = []; $result['ok'] = ${SIGNED}; return $result; } if (!look($raw, $given)['ok']) exit; ${WORK}`,
    ),
    GITHUB,
  ],
  ['match', script(`match (true) { !${SIGNED} => exit(), default => null }; ${WORK}`), GITHUB],
  [
    'a front controller',
    php({
      'index.php': `switch (parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH)) { case '/webhook': ${READ} ${GUARD} ${WORK} break; case '/contact': mail('a', 'b', $_POST['text']); }`,
    }),
    GITHUB,
  ],
  ['a form is no handler', php({ 'notify.php': `mail('a', 'b', $_POST['text']);` })],
  [
    'a sender is no handler',
    php({
      'send-webhook.php': `require 'vendor/autoload.php'; $c = curl_init(getenv('URL')); curl_setopt($c, CURLOPT_HTTPHEADER, ['X-Hub-Signature-256: ' . hash_hmac('sha256', '{}', getenv('KEY'))]); curl_exec($c);`,
    }),
  ],

  [
    'the base64 of the bytes',
    receiver(
      `if (!hash_equals(base64_encode(hash_hmac('sha256', $raw, $key, binary: true)), getallheaders()['X-Shopify-Hmac-Sha256'])) exit;`,
    ),
    'shopify verified',
  ],
  [
    'the base64 of the hex',
    receiver(
      `if (!hash_equals(base64_encode(hash_hmac('sha256', $raw, $key)), getallheaders()['X-Shopify-Hmac-Sha256'])) exit;`,
    ),
    'shopify not-verified wrong-hmac-algorithm:high',
  ],
  [
    'a header taken apart',
    receiver(
      `$parts = []; foreach (explode(',', $_SERVER['HTTP_STRIPE_SIGNATURE']) as $pair) { [$k, $v] = explode('=', $pair, 2); $parts[$k] = $v; } if (abs(time() - (int) $parts['t']) > 300) exit; if (!hash_equals(hash_hmac('sha256', sprintf('%d.%s', $parts['t'], $raw), $key), $parts['v1'])) exit;`,
    ),
    'stripe verified',
  ],
  [
    'a header taken apart by a pattern',
    receiver(
      `if (!preg_match('/ts=(\\d+);h1=(\\w+)/', $_SERVER['HTTP_PADDLE_SIGNATURE'], $m)) exit; if (!hash_equals(hash_hmac('sha256', "$m[1]:$raw", $key), $m[2])) exit;`,
    ),
    'paddle not-verified missing-timestamp-check:high',
  ],
  [
    'any of several signatures',
    receiver(
      `$h = array_change_key_case(getallheaders()); if (time() - $h['webhook-timestamp'] > 300) exit; $wanted = base64_encode(hash_hmac('sha256', implode('.', [$h['webhook-id'], $h['webhook-timestamp'], $raw]), base64_decode(substr($key, 6)), true)); $good = false; foreach (explode(' ', $h['webhook-signature']) as $one) { if (hash_equals("v1,$wanted", $one)) { $good = true; break; } } if (!$good) exit;`,
    ),
    'svix verified',
  ],
  [
    'Twilio by hand',
    receiver(
      `$text = 'https://' . $_SERVER['HTTP_HOST'] . $_SERVER['REQUEST_URI']; ksort($_POST); foreach ($_POST as $k => $v) $text .= $k . $v; if (!hash_equals(base64_encode(hash_hmac('sha1', $text, $key, true)), $_SERVER['HTTP_X_TWILIO_SIGNATURE'])) exit;`,
    ),
    'twilio verified',
  ],
  [
    'sodium',
    receiver(
      `if (!sodium_crypto_sign_verify_detached(hex2bin($_SERVER['HTTP_X_SIGNATURE_ED25519']), $_SERVER['HTTP_X_SIGNATURE_TIMESTAMP'] . $raw, hex2bin($key))) exit;`,
    ),
    'discord verified missing-timestamp-check:low',
  ],
  [
    'OpenSSL',
    receiver(
      `if (openssl_verify($_SERVER['HTTP_X_TWILIO_EMAIL_EVENT_WEBHOOK_TIMESTAMP'] . $raw, base64_decode($_SERVER['HTTP_X_TWILIO_EMAIL_EVENT_WEBHOOK_SIGNATURE']), $key, 'sha256') !== 1) exit;`,
    ),
    'sendgrid verified missing-timestamp-check:low',
  ],
  [
    'a shared token',
    receiver(`if (($_SERVER['HTTP_X_GITLAB_TOKEN'] ?? null) !== $key) exit;`),
    'gitlab verified timing-unsafe-comparison:medium',
  ],
  [
    'PayPal is asked with cURL',
    receiver(
      `$c = curl_init(); curl_setopt_array($c, [CURLOPT_URL => getenv('API') . '/v1/notifications/verify-webhook-signature', CURLOPT_POSTFIELDS => json_encode([$_SERVER['HTTP_PAYPAL_TRANSMISSION_SIG'], $event])]); if (json_decode(curl_exec($c))->verification_status !== 'SUCCESS') exit;`,
    ),
    'paypal verified',
  ],
  [
    'an SDK error that is swallowed',
    receiver(
      `try { \\Stripe\\Webhook::constructEvent($raw, $_SERVER['HTTP_STRIPE_SIGNATURE'], $key); } catch (\\Exception $e) { error_log($e->getMessage()); }`,
    ),
    'stripe not-verified verification-error-swallowed:critical',
  ],
  [
    'an event that is only built',
    receiver(
      `$event = \\Stripe\\Event::constructFrom($event); if ($event->type !== 'invoice.paid') exit;`,
    ),
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'Razorpay',
    receiver(
      `(new Razorpay\\Api\\Api('a', 'b'))->utility->verifyWebhookSignature($raw, $_SERVER['HTTP_X_RAZORPAY_SIGNATURE'], $key);`,
    ),
    'razorpay verified',
  ],
  [
    'Svix',
    receiver(`(new \\Svix\\Webhook($key))->verify($raw, getallheaders());`),
    'svix verified',
  ],
  [
    'Mailgun',
    receiver(
      `$s = $event['signature']; if (!\\Mailgun\\Mailgun::create($key)->webhooks()->verifyWebhookSignature($s['timestamp'], $s['token'], $s['signature'])) exit;`,
    ),
    'mailgun verified',
  ],
  [
    'Adyen',
    receiver(
      `foreach ($event['notificationItems'] as $item) if (!(new \\Adyen\\Util\\HmacSignature())->isValidNotificationHMAC($key, $item['NotificationRequestItem'])) exit;`,
    ),
    'adyen verified',
  ],
  [
    'Paddle',
    receiver(
      `use Paddle\\SDK\\Notifications\\{Secret, Verifier}; (new Verifier)->verify(\\GuzzleHttp\\Psr7\\ServerRequest::fromGlobals(), new Secret($key));`,
    ),
    'paddle not-verified verification-result-ignored:critical',
  ],
  [
    'Braintree',
    receiver(
      `$event = (new Braintree\\Gateway([]))->webhookNotification()->parse($_POST['bt_signature'], $_POST['bt_payload']);`,
    ),
    'braintree verified',
  ],
  [
    'Shopify',
    receiver(`\\Shopify\\Webhooks\\Registry::process(getallheaders(), $raw);`),
    'shopify verified',
  ],
]);

test('HTML around the code changes nothing', async () => {
  const page = `<p>é</p><?php ${READ} if (${SIGNED}): ?> <b>ok</b> <?php ${WORK} else: ?> no <?= 1 ?> <?php endif ?>`;
  assert.equal(await verdictsOf({ 'hook.php': page }), [GITHUB]);
  assert.equal(await verdictsOf({ 'hook.php': Buffer.from(page, 'latin1') }), [GITHUB]);
  assert.equal(await verdictsOf({ 'hook.php': page.replaceAll('\n', '\r\n') }), [GITHUB]);
});

test('a configured verifier counts', async () => {
  const files = script(`\\Acme\\Guard::assertSigned($raw, $given); ${WORK}`);
  const verifiers = [{ module: 'Acme\\Guard', function: 'assertSigned', provider: 'github' }];
  assert.equal(await verdictsOf(files), [UNREAD]);
  assert.equal(await verdictsOf(files, { webhooks: { providers: [], verifiers } }), [GITHUB]);
});

test('a Blade template is not read', async () => {
  const { handlers, parsed } = await examine('webhooks', {
    'webhook.blade.php': `@php ${READ} @endphp <?php if ( ?>`,
  });
  assert.equal([handlers, parsed], [[], []]);
});

test('code that is nested without end is named, and does not crash', async () => {
  const { parsed } = await examine('webhooks', script(`$a = ${'!'.repeat(20_000)}1;`));
  assert.match(parsed[0]?.error ?? '', 'nested');
});

test('no cut or splice of a script crashes the analysis', async () => {
  const whole = `<?php ${READ} ${GUARD} foreach ($event as $k => [$a, $b]) { $x[$k][] = fn() => "$a"; } ${WORK}`;
  const offset = fc.nat(whole.length);
  const property = fc.asyncProperty(offset, offset, async (end, start) => {
    const { handlers } = await examine('webhooks', {
      'hook.php': whole.slice(0, end) + whole.slice(start),
    });
    return handlers.length <= 1;
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.run();
