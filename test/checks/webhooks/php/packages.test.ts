// Routes, checks and services that come from packages, attributes and containers.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import { addRows } from '../verdicts.js';
import { GUARD, ROUTE, SIGNED, WORK, appClass, controller, hook, laravel } from './laravel.js';
import { GITHUB, MISSING, OPEN_WHEN_UNSET, isSigned, php } from './samples.js';

const JOB = appClass(
  `class Job { function handle() { DB::insert($this->webhookCall->payload['head_commit']); } }`,
);
const DEFAULT_VALIDATOR = '\\Spatie\\WebhookClient\\SignatureValidator\\DefaultSignatureValidator';

const clientOptions = (validator: string, header = 'X-Hub-Signature-256') =>
  `['name' => 'github', 'signing_secret' => env('HOOK_SECRET'), 'signature_header_name' => '${header}',
    'signature_validator' => ${validator}::class, 'process_webhook_job' => \\App\\Job::class]`;

function webhookClient(isValid?: string, header?: string) {
  const options = clientOptions(isValid ? '\\App\\Check' : DEFAULT_VALIDATOR, header);
  return laravel(`Route::webhooks('in', 'github')`, {
    'config/webhook-client.php': `return ['configs' => [['name' => 'other'], ${options}]];`,
    'app/Check.php': appClass(`class Check { function isValid($request, $config) { ${isValid} } }`),
    'app/Job.php': JOB,
  });
}

const stripeWebhooks = (verifies: string) =>
  laravel(`Route::stripeWebhooks('stripe')`, {
    'config/stripe-webhooks.php': `return ['signing_secret' => env('KEY'), 'verify_signature' => ${verifies}, 'jobs' => []];`,
  });

const listener = (event: string, more: Record<string, string> = {}) =>
  php({
    'app/Paid.php': appClass(
      `use ${event}; class Paid { function handle(WebhookReceived $event) { DB::insert($event->payload); } }`,
    ),
    ...more,
  });
const CASHIER_EVENT = 'Laravel\\Cashier\\Events\\WebhookReceived';

const attributed = (onClass: string, onMethod: string) =>
  laravel('', {
    'app/Hook.php': appClass(
      `use Spatie\\RouteAttributes\\Attributes\\{Post, Middleware};
      ${onClass} class Hook { ${onMethod} function take(Request $request) { ${WORK} } }`,
    ),
  });

const CHECKERS = {
  'app/Checker.php': appClass('interface Checker {}'),
  'app/Real.php': appClass(
    `class Real implements Checker { function __construct(private string $secret) {}
      function passes($request) { return ${isSigned('$request->getContent()', "$request->headers->get('X-Hub-Signature-256', '')", '$this->secret')}; } }`,
  ),
  'app/Fake.php': appClass(
    `class Fake implements Checker { function passes($webhook) { return true; } }`,
  ),
};

const bound = (binding: string, check = 'app(Checker::class)->passes($request)') =>
  laravel(ROUTE, {
    ...CHECKERS,
    'app/Hook.php': hook(`abort_unless(${check}, 403); ${WORK}`),
    'app/Signatures.php': appClass(
      `class Signatures extends \\Illuminate\\Support\\Facades\\Facade { static function getFacadeAccessor() { return 'signatures'; } }`,
    ),
    'app/Providers/AppServiceProvider.php': appClass(
      `class AppServiceProvider extends \\Illuminate\\Support\\ServiceProvider { function register() { $this->app->${binding}; } }`,
    ),
  });

addRows(test, [
  ['webhook-client: its own validator', webhookClient(undefined, 'Signature'), 'generic verified'],
  ['webhook-client: a sound validator', webhookClient(`return ${SIGNED};`), GITHUB],
  ['webhook-client: a validator that accepts all', webhookClient('return true;'), MISSING],
  [
    'webhook-client: a processor that a controller makes',
    laravel(ROUTE, {
      'app/Job.php': JOB,
      'app/Hook.php': hook(
        `$config = new \\Spatie\\WebhookClient\\WebhookConfig(${clientOptions(DEFAULT_VALIDATOR)});
        return (new \\Spatie\\WebhookClient\\WebhookProcessor($request, $config))->process();`,
      ),
    }),
    GITHUB,
  ],
  ['webhook-client: no configuration', laravel(`Route::webhooks('in')`), 'generic manual-review'],
  ["Stripe's macro", stripeWebhooks("env('VERIFY', true)"), 'stripe verified'],
  [
    "Stripe's macro, turned off",
    stripeWebhooks('false'),
    'stripe not-verified missing-signature-verification:critical',
  ],
  ["GitHub's macro", laravel(`Route::githubWebhooks('in')`), GITHUB],
  ['a macro that is not known', laravel(`Route::acmeWebhooks('in')`), 'generic manual-review'],
  [
    'a macro of the project',
    laravel(`Route::signedHook('in')`, {
      'app/Macros.php': `use App\\{Hook, Gate}; // Webhooks.
        Route::macro('signedHook', fn ($url) => $this->post($url, [Hook::class, 'take'])->middleware(Gate::class));`,
    }),
    GITHUB,
  ],
  ["a listener of Cashier's event", listener(CASHIER_EVENT), 'stripe verified'],
  [
    "a listener of Lemon Squeezy's event",
    listener('LemonSqueezy\\Laravel\\Events\\WebhookReceived'),
    'lemonsqueezy verified',
  ],
  [
    "a listener, where Cashier's route is left out",
    listener(CASHIER_EVENT, { 'app/Setup.php': 'Cashier::ignoreRoutes(); // Our own webhook.' }),
  ],
  [
    "a route that a package's provider adds through its application",
    laravel('', {
      'app/Provider.php': appClass(
        `class Provider extends \\Illuminate\\Support\\ServiceProvider { function boot() { $this->app['router']->post('in', Hook::class . '@take'); } }`,
      ),
    }),
    MISSING,
  ],
  ['a route attribute', attributed('', `#[Post('in')]`), MISSING],
  [
    'a route attribute with middleware',
    attributed('', `#[Post('in', middleware: Gate::class)]`),
    GITHUB,
  ],
  ['a middleware attribute', attributed('#[Middleware(Gate::class)]', `#[Post('in')]`), GITHUB],
  [
    'static middleware that alone shows the provider',
    laravel(`Route::post('in', [Hook::class, 'take'])`, {
      'app/Hook.php': hook(
        'DB::insert($request->all());',
        `static function middleware() { return [new \\Illuminate\\Routing\\Controllers\\Middleware(Gate::class)]; }`,
      ),
    }),
    GITHUB,
  ],
  ['a binding to the class that checks', bound('bind(Checker::class, Real::class)'), GITHUB],
  [
    'a binding of a namesake',
    bound('bind(\\Other\\Real::class, Fake::class)', 'app(Real::class)->passes($request)'),
    GITHUB,
  ],
  ['a binding to a stand-in', bound('bind(Checker::class, Fake::class)'), MISSING],
  [
    'a factory that falls back to an empty secret',
    bound(`singleton(Checker::class, fn () => new Real(env('HOOK_SECRET', '')))`),
    OPEN_WHEN_UNSET,
  ],
  [
    "the project's own facade",
    bound(`singleton('signatures', Real::class)`, 'Signatures::passes($request)'),
    GITHUB,
  ],
  [
    'rescue swallows the error',
    controller(`rescue(fn () => abort_unless(${SIGNED}, 403)); ${WORK}`),
    'github not-verified verification-error-swallowed:critical',
  ],
  [
    'validating is no work',
    controller(`if (\\Validator::make($request->all(), [])->fails()) abort(422); ${GUARD} ${WORK}`),
    GITHUB,
  ],
  [
    "Shopify's check of a query checks no body",
    controller(
      `abort_unless(\\Shopify\\Utils::validateHmac($request->query(), env('SECRET')), 401); DB::insert([$request->header('X-Shopify-Topic'), $request->id]);`,
    ),
    'shopify not-verified missing-signature-verification:critical',
  ],
  [
    "Telegram's commands",
    controller('\\Telegram::commandsHandler(true);'),
    'telegram not-verified missing-signature-verification:critical',
  ],
  ['Telegram, polled', php({ 'poll.php': `require 'app.php'; $bot->commandsHandler(false);` })],
]);

const symfony = (files: Record<string, string>) =>
  php({
    ...CHECKERS,
    'app/Hook.php': `namespace App; use Symfony\\Component\\HttpFoundation\\Request;
      class Hook { function take(Request $request, Checker $checker, \\Doctrine\\DBAL\\Connection $db) {
        if (!$checker->passes($request)) throw new \\Exception();
        $db->insert($request->headers->get('X-GitHub-Event'), $request->toArray()); } }`,
    'config/services.yaml': `services:\n  App\\Checker: '@App\\Fake'`,
    ...files,
  });
const IN_XML = {
  'config/routes.xml': `<routes><route id="a" path="/in" controller="App\\Hook::take" methods="GET|POST"/></routes>`,
};
const withSecret = (secret: string) => ({
  ...IN_XML,
  'config/services.yaml': `services:\n  App\\Checker: { alias: App\\Real }\n  App\\Real:\n    arguments: { $secret: '${secret}' }`,
});

addRows(test, [
  ['Symfony: a route in XML, and an alias of a stand-in', symfony(IN_XML), MISSING],
  [
    'Symfony: a route in PHP',
    symfony({
      'config/routes.php': `return fn ($routes) => $routes->add('a', '/in')->controller([Hook::class, 'take'])->methods(['POST']);`,
    }),
    MISSING,
  ],
  ['Symfony: a secret from the environment', symfony(withSecret('%env(HOOK_SECRET)%')), GITHUB],
  [
    'Symfony: a secret in services.yaml',
    symfony(withSecret(['k9Qz', '7Lw2', 'Xv4R', 'p8Tn'].join(''))),
    'github verified hardcoded-secret:critical',
  ],
]);

test("a package's route is reported at the application's job", async () => {
  const { handlers } = await examine('webhooks', webhookClient());
  assert.equal(
    handlers.map(({ path, route }) => [path, route]),
    [['app/Job.php', '/api/in']],
  );
});

test.run();
