import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import { addRows } from '../verdicts.js';
import {
  GUARD,
  ROUTE,
  SIGNED,
  USES,
  WORK,
  appClass,
  controller,
  gate,
  hook,
  laravel,
} from './laravel.js';
import {
  GITHUB,
  IGNORED,
  LATE,
  MISSING,
  OPEN_IN_DEVELOPMENT,
  OPEN_WHEN_UNSET,
  UNREACHED,
  UNREAD,
  isSigned,
  php,
} from './samples.js';

const bootstrap = (calls: string) => ({
  'bootstrap/app.php': `${USES} return Illuminate\\Foundation\\Application::configure()${calls}->create();`,
});
const CASHIER = 'extends \\Laravel\\Cashier\\Http\\Controllers\\WebhookController';
const cashier = (more: string) =>
  laravel(`Route::post('billing', [Hook::class, 'handleWebhook'])`, {
    'app/Hook.php': appClass(
      `class Hook ${CASHIER} { ${more} function handleInvoicePaid($payload) { DB::insert($payload); } } // webhook`,
    ),
  });
const MANY = Array.from(
  { length: 20 },
  (_, index) => `Route::post('page${index}', 'Page@save');`,
).join('');

addRows(test, [
  ['Laravel: no check', laravel(ROUTE), MISSING],
  [
    'Laravel: a closure',
    laravel(`Route::match(['get', 'post'], 'a', function (Request $request) { ${GUARD} ${WORK} })`),
    GITHUB,
  ],
  ['Laravel: a method that is not there', laravel(`Route::post('webhook', [Hook::class, 'gone'])`)],
  [
    'Cashier: a subclass with a trait',
    cashier('use \\Illuminate\\Foundation\\Bus\\DispatchesJobs;'),
    'stripe verified',
  ],
  ['Laravel: a GET route', laravel(`Route::get('webhook', [Hook::class, 'take'])`)],
  [
    'Laravel: a group with options',
    laravel(
      `Route::group(['middleware' => Gate::class, 'namespace' => 'App'], fn () => Route::any('a', 'Hook@take'))`,
    ),
    GITHUB,
  ],
  [
    'Laravel: a controller group',
    laravel(
      `Route::controller(Hook::class)->middleware(Gate::class)->group(function () { Route::post('a', 'take'); Route::post('b', 'take')->withoutMiddleware([Gate::class]); })`,
    ),
    GITHUB,
    MISSING,
  ],
  [
    'Laravel: an alias of the kernel, with a parameter',
    laravel(`${ROUTE}->middleware('from:github')`, {
      'app/Http/Kernel.php': `class Kernel { protected $routeMiddleware = ['from' => \\App\\Gate::class]; }`,
      'app/Gate.php': gate(`if ($kind === 'github') ${GUARD}`),
    }),
    GITHUB,
  ],
  ['Laravel: an alias that nothing defines', laravel(`${ROUTE}->middleware('from')`), UNREAD],
  [
    'Laravel: middleware of the framework',
    laravel(`${ROUTE}->middleware(['api', 'throttle:9,1'])`),
    MISSING,
  ],
  [
    'Laravel: middleware of a package',
    laravel(`${ROUTE}->middleware(\\Acme\\Shield::class)`),
    UNREAD,
  ],
  [
    'Laravel: middleware that only logs',
    laravel(`${ROUTE}->middleware(Gate::class)`, {
      'app/Gate.php': gate(`if (!${SIGNED}) logger('bad');`),
    }),
    IGNORED,
  ],
  [
    'Laravel: middleware that checks afterwards',
    laravel(`${ROUTE}->middleware(Gate::class)`, {
      'app/Gate.php': appClass(
        `class Gate { function handle($request, $next) { $response = $next($request); ${GUARD} return $response; } }`,
      ),
    }),
    LATE,
  ],
  [
    'Laravel: middleware of the api group, for some paths',
    laravel(`${ROUTE}; Route::post('other', [Hook::class, 'take'])`, {
      ...bootstrap(
        `->withRouting(api: __DIR__ . '/../routes/api.php')->withMiddleware(fn ($m) => $m->api(prepend: [Gate::class]))`,
      ),
      'app/Gate.php': gate(`if ($request->is('api/web*')) ${GUARD}`),
    }),
    GITHUB,
    MISSING,
  ],
  [
    'Laravel: a file that a provider mounts',
    laravel('', {
      'routes/hooks.php': `${USES} ${ROUTE};`,
      'app/Providers/RouteServiceProvider.php': `${USES} class RouteServiceProvider extends \\Illuminate\\Foundation\\Support\\Providers\\RouteServiceProvider { function boot() { $this->routes(function () { Route::middleware(Gate::class)->group(base_path('routes/hooks.php')); }); } }`,
    }),
    GITHUB,
  ],
  [
    'Laravel: a file that a group requires',
    laravel(
      `Route::middleware(Gate::class)->group(function () { require __DIR__ . '/hooks.php'; })`,
      { 'routes/hooks.php': `${USES} ${ROUTE};` },
    ),
    GITHUB,
  ],
  [
    'Laravel: the router as a variable',
    laravel(
      `$router = app()->get('router'); $router->prefix('a')->group(function ($router) { $router->post('webhook', [Hook::class, 'take']); })`,
    ),
    MISSING,
  ],
  [
    'Laravel: one route among many',
    laravel(`${MANY} Route::post('in', [Hook::class, 'take'])`),
    MISSING,
  ],
  [
    'Laravel: middleware from a constructor',
    controller(
      WORK,
      `function __construct() { $this->middleware(Gate::class)->only('take'); }`,
      'extends Controller',
    ),
    GITHUB,
  ],
  [
    'Laravel: but not for this action',
    controller(
      WORK,
      `static function middleware() { return [new \\Illuminate\\Routing\\Controllers\\Middleware(Gate::class, except: ['take'])]; }`,
    ),
    UNREACHED,
  ],
  [
    'Laravel: a form request',
    laravel(ROUTE, {
      'app/Hook.php': appClass(`class Hook { function take(Delivery $request) { ${WORK} } }`),
      'app/Delivery.php': appClass(
        `class Delivery extends \\Illuminate\\Foundation\\Http\\FormRequest { function authorize() { return ${SIGNED.replaceAll('$request', '$this')}; } }`,
      ),
    }),
    GITHUB,
  ],
  [
    'Laravel: a response that is not returned',
    controller(`if (!${SIGNED}) response()->json([], 401); ${WORK}`),
    IGNORED,
  ],
  [
    'Laravel: an abort that is caught',
    controller(`try { ${GUARD} } catch (\\Throwable $e) { report($e); } ${WORK}`),
    'github not-verified verification-error-swallowed:critical',
  ],
  [
    'Laravel: skipped locally',
    controller(`if (!app()->environment('local', 'testing')) ${GUARD} ${WORK}`),
    OPEN_IN_DEVELOPMENT,
  ],
  [
    'Laravel: checked only in production',
    controller(`if (app()->isProduction()) ${GUARD} ${WORK}`),
    OPEN_WHEN_UNSET,
  ],
  [
    'Laravel: a fallback in config/',
    laravel(`${ROUTE}->middleware(Gate::class)`, {
      'config/services.php': `return ['hook' => ['secret' => env('HOOK_SECRET', '')]];`,
    }),
    OPEN_WHEN_UNSET,
  ],
  [
    'Laravel: queries before the check',
    controller(
      `$site = DB::table('sites')->where('name', $request->input('repository.name'))->orderBy('id')->pluck('id'); HookLog::create($request->all()); ${GUARD} ${WORK}`,
    ),
    GITHUB,
  ],
  [
    'Laravel: a token kept in a record',
    controller(
      `$site = Site::where('name', $request->input('project.name'))->first(); abort_unless(hash_equals($site->code, $request->header('X-Gitlab-Token')), 403); DB::insert($request->all());`,
    ),
    'gitlab verified',
  ],
  [
    'Laravel: a job that is given the signature',
    controller(
      `Work::dispatch($request->getContent(), $request->header('X-Hub-Signature-256'), $request->header('X-GitHub-Event'));`,
    ),
    UNREAD,
  ],
  [
    'Laravel: a record that is found by its token',
    controller(`Site::where('code', $request->query('token'))->firstOrFail(); ${WORK}`),
    UNREAD,
  ],
  [
    'Laravel: an event whose listener checks',
    laravel(ROUTE, {
      'app/Hook.php': hook(
        `event(new Came($request->input('event-data'), $request->input('body-plain')));`,
      ),
      'app/Came.php': appClass('class Came {}'),
      'app/Hear.php': appClass('class Hear { function handle(Came $came) { hash_hmac($came); } }'),
    }),
    'mailgun manual-review',
  ],
  [
    'Laravel: a helper that a glob loads',
    laravel(ROUTE, {
      'app/Hook.php': hook(
        `$ids = collect($request->input('commits'))->filter(); insist($request); ${WORK}`,
      ),
      'bootstrap/parts/a.php': `function insist($request) { ${GUARD} }`,
    }),
    GITHUB,
  ],
  ['Laravel: middleware that no route has', laravel(ROUTE, { 'app/Gate.php': gate() }), UNREACHED],
  [
    'Laravel: an age test with Carbon',
    controller(
      `$sent = $request->header('X-Slack-Request-Timestamp'); abort_if(\\Carbon\\Carbon::createFromTimestamp($sent)->lt(now()->subMinutes(5)), 400); abort_unless(hash_equals('v0=' . hash_hmac('sha256', "v0:$sent:{$request->getContent()}", config('slack.secret')), $request->header('X-Slack-Signature')), 403); DB::insert($request->all());`,
    ),
    'slack verified',
  ],
  [
    'Laravel: an IPN that is posted back',
    controller(
      `if (Http::post(config('ipn.url'), ['cmd' => '_notify-validate'] + $request->all())->body() === 'VERIFIED') DB::insert($request->txn_id);`,
    ),
    'paypal verified',
  ],
  [
    'Laravel: a model that is saved first',
    laravel(ROUTE, {
      'app/Hook.php': hook(
        `$build = new Build(); $build->ref = $request->after; $build->save(); ${GUARD} ${WORK}`,
      ),
      'app/Build.php': appClass('class Build extends Model {}'),
    }),
    LATE,
  ],
  [
    'Laravel: the store action of a resource',
    laravel(`Route::resource('builds', Hook::class)`, {
      'app/Hook.php': hook(WORK).replace('take', 'store'),
    }),
    MISSING,
  ],
  [
    'Laravel: a resource of webhooks',
    laravel(`Route::apiResource('webhooks', Hook::class)`, {
      'app/Hook.php': hook('DB::insert($request->all());').replace('take', 'store'),
    }),
  ],
  [
    'Laravel: a queued closure',
    controller(`dispatch(function () use ($request) { ${GUARD} ${WORK} });`),
    GITHUB,
  ],
  [
    'Laravel: an interface with one implementation',
    laravel(ROUTE, {
      'app/Hook.php': hook(
        `$this->judge->check($request); ${WORK}`,
        'function __construct(private Judge $judge) {}',
      ),
      'app/Judge.php': appClass('interface Judge { function check($request); }'),
      'app/Hmac.php': appClass(
        `class Hmac implements Judge { function check($request) { ${GUARD} } }`,
      ),
    }),
    GITHUB,
  ],
  [
    'Laravel: a trait',
    laravel(ROUTE, {
      'app/Hook.php': hook(`$this->check(request()); ${WORK}`, 'use Checks;'),
      'app/Checks.php': appClass(`trait Checks { function check($request) { ${GUARD} } }`),
    }),
    GITHUB,
  ],
  ['Cashier: a subclass', cashier(''), 'stripe verified'],
  [
    'Cashier: a constructor that leaves out its parent',
    cashier('function __construct() {}'),
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'Cashier: an action of its own',
    cashier(
      'function __construct() { parent::__construct(); } function handleWebhook(Request $request) { DB::insert($request->all()); return parent::handleWebhook($request); }',
    ),
    'stripe verified',
  ],
  [
    'Cashier: its own controller',
    laravel(
      `Route::post('stripe/webhook', '\\Laravel\\Cashier\\Http\\Controllers\\WebhookController@handleWebhook')`,
    ),
    'stripe verified',
  ],
]);

const SYMFONY_USES = `namespace App; use Symfony\\Component\\HttpFoundation\\Request; use Symfony\\Component\\Routing\\Annotation\\Route;`;
const symfonyGuard = (key = "$this->getParameter('hook.secret')") =>
  `if (!${isSigned('$request->getContent()', "$request->headers->get('X-Hub-Signature-256')", key)}) throw new \\Exception();`;
const SYMFONY_WORK = `if ($request->headers->get('X-GitHub-Event')) $this->bus->dispatch(new Build($request->toArray()));`;

function symfony(route: string, body: string, files = {}, more = '') {
  return php({
    'src/Hook.php': `${SYMFONY_USES} class Hook { ${more}\n${route}\nfunction take(Request $request) { ${body} ${SYMFONY_WORK} } }`,
    ...files,
  });
}

const ATTRIBUTE = `#[Route('/webhook', name: 'hook', methods: [Request::METHOD_POST])]`;
const parser = (body: string) =>
  php({
    'src/Parser.php': `${SYMFONY_USES} class Parser extends AbstractRequestParser { function doParse(Request $request, string $secret) { ${body} return new RemoteEvent($request->headers->get('X-GitHub-Event'), $request->toArray()); } }`,
  });

addRows(test, [
  ['Symfony: an attribute', symfony(ATTRIBUTE, symfonyGuard()), GITHUB],
  [
    'Symfony: an annotation',
    symfony('/** @Route("/in/{id}", methods={"GET", "POST"}) */', ''),
    MISSING,
  ],
  ['Symfony: only GET', symfony('/** @Route("/webhook", methods="GET") */', '')],
  [
    'Symfony: routes.yaml',
    symfony('', '', {
      'config/routes.yaml': 'hook:\n  path: /in\n  controller: App\\Hook::take\n  methods: POST',
    }),
    MISSING,
  ],
  [
    'Symfony: prod is production',
    symfony(
      ATTRIBUTE,
      `if ($this->getParameter('kernel.environment') === 'prod') ${symfonyGuard()}`,
    ),
    OPEN_WHEN_UNSET,
  ],
  [
    'Symfony: a secret that may be unset',
    symfony(
      ATTRIBUTE,
      `if ($this->secret) ${symfonyGuard('$this->secret')}`,
      {},
      'function __construct(private ?string $secret) {}',
    ),
    OPEN_WHEN_UNSET,
  ],
  [
    'Symfony: an injected environment',
    symfony(
      ATTRIBUTE,
      `if ($this->env !== 'dev') ${symfonyGuard()}`,
      {},
      'function __construct(private string $env) {}',
    ),
    OPEN_IN_DEVELOPMENT,
  ],
  [
    'Symfony: a listener',
    symfony(ATTRIBUTE, '', {
      'src/Listener.php': `${SYMFONY_USES} use Symfony\\Component\\HttpKernel\\Event\\RequestEvent; class Listener { function __invoke(RequestEvent $event) { $request = $event->getRequest(); if ($request->attributes->get('_route') !== 'hook') return; try { ${symfonyGuard()} } catch (\\Exception) { $event->setResponse(new Response('', 401)); } } }`,
    }),
    GITHUB,
  ],
  [
    'Symfony: a page about a webhook',
    php({
      'src/Page.php': `${SYMFONY_USES} class Page { #[Route('/shop/webhook')] function show(Request $request) { if ($request->isMethod(Request::METHOD_POST)) $this->addFlash('ok', 'Saved'); } }`,
    }),
  ],
  ['Symfony: a request parser', parser(symfonyGuard('$secret')), GITHUB],
  ['Symfony: a request parser with no check', parser(''), MISSING],
]);

const PSR_SIGNED = isSigned(
  '(string) $request->getBody()',
  "$request->getHeaderLine('X-Hub-Signature-256')",
);
const SLIM_WORK = `if ($request->getHeaderLine('X-GitHub-Event')) build($request->getParsedBody()); return $response;`;
const SLIM_ROUTE = `->post('/webhook', function ($request, $response) { ${SLIM_WORK} })`;
const SLIM_GATE = `function ($request, $handler) { return ${PSR_SIGNED} ? $handler->handle($request) : new \\Slim\\Psr7\\Response(401); }`;
const slim = (code: string, files = {}) =>
  php({
    'public/index.php': `$app = \\Slim\\Factory\\AppFactory::create(); ${code}; $app->run();`,
    ...files,
  });
const readTwice = (between: string) =>
  slim(
    `$app->post('/a', function ($request, $response) { $body = $request->getBody(); error_log($body->getContents()); ${between} if (!${isSigned('$body->getContents()', "$request->getHeader('X-Hub-Signature-256')[0] ?? ''")}) return $response->withStatus(401); ${SLIM_WORK} })`,
  );

addRows(test, [
  ['Slim: no check', slim(`$app${SLIM_ROUTE}`), MISSING],
  ['Slim: middleware of a route', slim(`$app${SLIM_ROUTE}->add(${SLIM_GATE})`), GITHUB],
  [
    'Slim: middleware of a group',
    slim(
      `$app->group('/a', function ($group) { $group${SLIM_ROUTE}; })->add(new Gate()); $app${SLIM_ROUTE}`,
      { 'src/Gate.php': `class Gate { ${SLIM_GATE.replace('function', 'function process')} }` },
    ),
    GITHUB,
    MISSING,
  ],
  [
    'Slim: routes in another file, and an action class',
    slim(`(require __DIR__ . '/../app/routes.php')($app); $app->add(${SLIM_GATE})`, {
      'app/routes.php': `return function ($app) { $app->map(['POST'], '/webhook', Hook::class . ':take'); };`,
      'src/Hook.php': `class Hook { function take($request, $response) { ${SLIM_WORK} } }`,
    }),
    GITHUB,
  ],
  ['Slim: a stream that has been read', readTwice(''), 'github not-verified raw-body-misuse:high'],
  [
    'Slim: middleware that is never added',
    slim(`$gate = ${SLIM_GATE}; $app${SLIM_ROUTE}`),
    UNREACHED,
  ],
  [
    'Slim: nothing but an SDK tells',
    slim(
      `$app->post('/a', fn ($request) => (new \\Paddle\\SDK\\Notifications\\Verifier)->verify($request, $k) && save($request->getParsedBody()))`,
    ),
    'paddle verified',
  ],
  ['Slim: a stream that is rewound', readTwice('$body->rewind();'), GITHUB],
]);

test('a handler is at its controller, with the whole path and a remedy for its framework', async () => {
  const { handlers, findings } = await examine(
    'webhooks',
    laravel(`Route::prefix('v1')->group(fn () => ${ROUTE})`),
  );
  assert.equal(
    handlers.map(({ path, route, framework }) => [path, route, framework]),
    [['app/Hook.php', '/api/v1/webhook', 'laravel']],
  );
  assert.match(findings[0]?.fix ?? '', '$request->getContent()');
});

test.run();
