// What stands between a request and a controller.
import { test } from 'uvu';
import { addRows } from '../verdicts.js';
import { GUARD, ROUTE, SIGNED, WORK, appClass, controller, hook, laravel } from './laravel.js';
import { GITHUB, MISSING, OPEN_WHEN_UNSET, UNREAD, isSigned, php } from './samples.js';

const formRequest = (methods: string) =>
  laravel(ROUTE, {
    'app/Hook.php': appClass(`class Hook { function take(Form $request) { ${WORK} } }`),
    'app/Form.php': appClass(`use Illuminate\\Auth\\Access\\Response; class Form { ${methods} }`),
  });

addRows(test, [
  [
    'an alias that a provider gives',
    laravel(`${ROUTE}->middleware('signed-hook')`, {
      'app/HookProvider.php': `class HookProvider { function register() { $this->app->router->aliasMiddleware('signed-hook', App\\Gate::class); } } // Webhooks.`,
    }),
    GITHUB,
  ],
  [
    'an alias that is named like a login',
    laravel(`${ROUTE}->middleware('auth.github')`, {
      'app/Http/Kernel.php': `class Kernel { protected $routeMiddleware = ['auth.github' => App\\Gate::class]; }`,
    }),
    GITHUB,
  ],
  [
    'middleware that a setting names',
    laravel(`${ROUTE}->middleware(config('hook.guards'))`),
    UNREAD,
  ],
  [
    'middleware that a flag adds',
    laravel(`${ROUTE}->middleware(config('hook.strict') ? [Gate::class] : [])`),
    OPEN_WHEN_UNSET,
  ],
  [
    'middleware that a flag takes away',
    laravel(`$route = ${ROUTE}; if (!config('hook.lax')) $route->middleware(Gate::class)`),
    GITHUB,
  ],
  [
    "a controller's callAction",
    controller(
      WORK,
      `function callAction($name, $args) { $request = request(); ${GUARD} return parent::callAction($name, $args); }`,
      'extends \\Illuminate\\Routing\\Controller',
    ),
    GITHUB,
  ],
  [
    'a form request that denies',
    formRequest(
      `function authorize(Request $request) { return ${SIGNED} ? Response::allow() : Response::deny(); }`,
    ),
    GITHUB,
  ],
  [
    'a form request that checks in a rule',
    formRequest(`function after() { return [fn ($request) => ${SIGNED}]; }`),
    UNREAD,
  ],
  [
    'an action class',
    laravel(`Route::post('in', Hook::class)`, {
      'app/Hook.php': hook(`${GUARD} ${WORK}`).replace('function take', 'function asController'),
    }),
    GITHUB,
  ],
  [
    'storing a signature checks nothing',
    controller(
      `DB::table('calls')->insert([$request->header('X-Hub-Signature-256'), $request->getContent()]); ${WORK}`,
    ),
    MISSING,
  ],
  [
    'a row in a table of logs is no work',
    controller(`DB::table('request_logs')->insert($request->all()); ${GUARD} ${WORK}`),
    GITHUB,
  ],
  [
    'a token in the path',
    laravel(
      `Route::post(env('BOT_TOKEN') . '/in', fn (Request $request) => DB::insert($request->update_id, $request->callback_query))`,
    ),
    'telegram verified',
  ],
  [
    'a package that asks PayPal',
    controller(
      `$answer = (new \\Srmklive\\PayPal\\Services\\PayPal)->verifyWebHook($request->all());
      abort_if($answer['verification_status'] !== 'SUCCESS', 400); DB::insert($request->all());`,
    ),
    'paypal verified',
  ],
]);

const SYMFONY_USES = `namespace App; use Symfony\\Component\\HttpFoundation\\Request;
  use Symfony\\Component\\Routing\\Attribute\\Route; use Symfony\\Component\\HttpKernel\\Event\\{RequestEvent, ControllerEvent};`;
const REFUSE = `if (!${isSigned('$request->getContent()', "$request->headers->get('X-Hub-Signature-256', '')")}) throw new \\Exception();`;

function symfony(other: string, attribute = '', security?: string) {
  return php({
    'src/Hook.php': `${SYMFONY_USES} class Hook { #[Route('/in', defaults: ['signed' => true])] ${attribute}
      function take(Request $request) { save($request->headers->get('X-GitHub-Event'), $request->toArray()); } }`,
    'src/Other.php': `${SYMFONY_USES} class Other ${other}`,
    ...(security && { 'config/packages/security.yaml': `security:\n  ${security}` }),
  });
}
const listener = (condition: string) =>
  `{ function locale(RequestEvent $event) {}
    function guard(ControllerEvent $event) { $request = $event->getRequest(); if (${condition}) { ${REFUSE} } } }`;
const AUTHENTICATOR = `extends AbstractAuthenticator {
  function supports(Request $request) { return $request->headers->has('X-Hub-Signature-256'); }
  function authenticate(Request $request) { ${REFUSE} } }`;
const firewall = (pattern: string) =>
  `firewalls: { hooks: { pattern: ${pattern}, custom_authenticators: [App\\Other] } }`;

addRows(test, [
  [
    'Symfony: an attribute that a listener asks for',
    symfony(listener('$event->getAttributes(Signed::class)'), '#[Signed]'),
    GITHUB,
  ],
  [
    'Symfony: that attribute left out',
    symfony(listener('$event->getAttributes(Signed::class)')),
    MISSING,
  ],
  [
    'Symfony: a page that never looks at the request',
    php({
      'src/Page.php': `${SYMFONY_USES} class Page { #[Route('/github/webhook')] function show() { return view(); } }`,
    }),
  ],
  ["Symfony: a route's default", symfony(listener("$request->attributes->get('signed')")), GITHUB],
  [
    'Symfony: an authenticator, on a path that needs a role',
    symfony(
      AUTHENTICATOR,
      '',
      `${firewall('^/in')}\n  access_control: [{ path: ^/in, roles: ROLE_HOOK }]`,
    ),
    GITHUB,
  ],
  [
    'Symfony: an authenticator that a request with no header passes by',
    symfony(AUTHENTICATOR, '', firewall('^/in')),
    'github not-verified verification-bypass:critical',
  ],
  [
    'Symfony: an authenticator of other paths',
    symfony(AUTHENTICATOR, '', firewall('^/api')),
    MISSING,
  ],
]);

const READ = `$body = file_get_contents('php://input');`;
const IS_GOOD = isSigned('$body', "$_SERVER['HTTP_X_HUB_SIGNATURE_256'] ?? ''");
const script = (code: string) => php({ 'index.php': code });

addRows(test, [
  [
    'Slim: a service by its name',
    script(`class Gate { function process($request, $handler) { ${READ} return ${IS_GOOD} ? $handler->handle($request) : null; } }
      $app->getContainer()->set('gate', fn () => new Gate);
      $app->post('/in', fn ($id, $request) => save($request->getParsedBody()))->add('gate');`),
    GITHUB,
  ],
  [
    'Slim 2: halt',
    script(
      `$app = new Slim\\Slim; $app->post('/in', function () use ($app) { $body = $app->request->getBody(); if (!${IS_GOOD}) $app->halt(403); save($body); });`,
    ),
    GITHUB,
  ],
  [
    'a script that a parameter tells what to do',
    script(`if ($_GET['action'] === 'contact') mail('us', $_POST['text']);
      if ($_GET['action'] === 'push') { ${READ} ${IS_GOOD} or die; save($body); }`),
    GITHUB,
  ],
  [
    'a script with a flag for its webhook',
    script(
      `if (isset($_GET['webhook'])) { ${READ} ${IS_GOOD} or die; save($body); exit; } mail('us', $_POST['text']);`,
    ),
    GITHUB,
  ],
  [
    'a flag without which the same work goes unchecked',
    script(`${READ} if (isset($_GET['webhook'])) { ${IS_GOOD} or die; } save($body);`),
    UNREAD,
  ],
  [
    'a command that only asks',
    script(`$host = exec('hostname -f'); ${READ} ${IS_GOOD} or die; exec('git pull');`),
    GITHUB,
  ],
]);

test.run();
