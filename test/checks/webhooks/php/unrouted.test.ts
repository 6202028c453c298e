// Receivers that no table of routes leads to.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import { addRows } from '../verdicts.js';
import { GUARD, WORK, appClass, hook, laravel } from './laravel.js';
import { GITHUB, IGNORED, MISSING, UNREAD, isSigned, php } from './samples.js';

const gateway = (body: string) =>
  laravel(`Route::post('pay/{name}', fn ($name) => app("gateway.$name")->take(request()))`, {
    'app/Hook.php': hook(body, '', 'implements Gateway'),
  });

const action = (parent: string, body: string, more = '') =>
  php({ 'src/Hooks.php': `class Hooks extends ${parent} { ${more} function take() { ${body} } }` });
const CI_WORK = `$this->builds->insert($this->request->getJSON(), $this->request->getHeaderLine('X-GitHub-Event'));`;
const YII_WORK = `Build::create($this->request->post(), $this->request->headers->get('X-GitHub-Event'));`;
const YII_SIGNED = isSigned(
  '$this->request->getRawBody()',
  "$this->request->headers->get('X-Hub-Signature-256', '')",
);

const WP_SIGNED = isSigned(
  '$request->get_body()',
  "$request->get_header('x_hub_signature_256')",
  "get_option('hook_secret')",
);
const restRoute = (permission: string, guard = '') =>
  php({
    'plugin.php': `add_action('rest_api_init', function () {
        register_rest_route('shop/v1', '/in', ['methods' => 'POST', 'callback' => 'take', 'permission_callback' => ${permission}]);
      });
      function take($request) { ${guard} update_option($request->get_header('x_github_event'), $request->get_json_params()); }`,
  });

const READ = `$body = file_get_contents('php://input');`;
const SCRIPT_SIGNED = isSigned('$body', "$_SERVER['HTTP_X_HUB_SIGNATURE_256'] ?? ''");

addRows(test, [
  ['a gateway that checks', gateway(`${GUARD} ${WORK}`), GITHUB],
  ['a gateway that does not, after code that is not seen', gateway(WORK), UNREAD],
  ['a class that nothing names', laravel(`\n// Route::post('in', [Hook::class, 'take'])\n`)],
  [
    'a service that a route leads to is no second handler',
    laravel(
      `Route::post('in', function (Request $request, Hook $hook) { ${GUARD} $hook->take($request); })`,
    ),
    GITHUB,
  ],
  [
    'a class that only checks',
    php({
      'src/Check.php': appClass(`class Check { function run(Request $request) { ${GUARD} } }`),
    }),
  ],
  [
    "a router of the project's own",
    php({
      'index.php': `$router->post('/in', 'HookController@take');`,
      'src/HookController.php': `namespace Site; class HookController { function take() { ${READ} store($_SERVER['HTTP_X_GITHUB_EVENT'], $body); } }`,
    }),
    MISSING,
  ],
  ["CodeIgniter's request", action('BaseController', CI_WORK), MISSING],
  [
    'CodeIgniter, where a filter may check',
    {
      ...action('BaseController', CI_WORK),
      ...php({ 'src/Signed.php': `class SignedFilter { function before() { hash_hmac(); } }` }),
    },
    UNREAD,
  ],
  [
    "Yii's beforeAction",
    action('Controller', YII_WORK, `function beforeAction($action) { return ${YII_SIGNED}; }`),
    GITHUB,
  ],
  [
    "Yii's global request",
    action('Controller', YII_WORK.replaceAll('$this->request', '\\Yii::$app->request')),
    MISSING,
  ],
  [
    'a script that only a function requires',
    php({
      'plugin.php': `function serve_webhook() { require __DIR__ . '/take.php'; }`,
      'take.php': `${READ} store($_SERVER['HTTP_X_GITHUB_EVENT'], $body);`,
    }),
    MISSING,
  ],
  [
    "a page of a provider's controller",
    php({
      'StripeWebhookController.php': `class StripeWebhookController { function logs() { show($_POST['page']); } }`,
    }),
  ],
  ['WordPress: open to all', restRoute("'__return_true'"), MISSING],
  ['WordPress: a permission callback', restRoute(`fn ($request) => ${WP_SIGNED}`), GITHUB],
  [
    'WordPress: an error refuses',
    restRoute(`fn ($request) => ${WP_SIGNED} ? true : new WP_Error('no')`),
    GITHUB,
  ],
  [
    'WordPress: wp_send_json_error ends the request',
    restRoute("'__return_true'", `if (!${WP_SIGNED}) wp_send_json_error(null, 401);`),
    GITHUB,
  ],
  [
    'WordPress: status_header does not',
    restRoute("'__return_true'", `if (!${WP_SIGNED}) status_header(401);`),
    IGNORED,
  ],
  [
    'a digest that is looked for with a pattern',
    php({
      'hook.php': `${READ} $mac = hash_hmac('sha256', $body, getenv('SECRET'));
        if (preg_match('/=' . preg_quote($mac) . '$/', $_SERVER['HTTP_X_HUB_SIGNATURE_256'])) store($body);`,
    }),
    'github not-verified timing-unsafe-comparison:high',
  ],
  [
    'a signature or a token, and one of them is demanded',
    php({
      'hook.php': `${READ} $signed = isset($_SERVER['HTTP_X_HUB_SIGNATURE_256']);
        if ($signed && !${SCRIPT_SIGNED}) exit;
        if (isset($_GET['token']) && !hash_equals(getenv('HOOK_SECRET'), $_GET['token'])) exit;
        if (!$signed && !isset($_GET['token'])) exit;
        store($body);`,
    }),
    GITHUB,
  ],
]);

async function handlerFiles(files: Record<string, string>) {
  return (await examine('webhooks', php(files))).handlers.map(({ path }) => path);
}

test('of two scripts, the handler is the one that does the work', async () => {
  const guard = `${READ} ${SCRIPT_SIGNED} or die;`;
  const guarded = { 'lib/guard.php': guard, 'in.php': `require 'lib/guard.php'; store($body);` };
  assert.equal(await handlerFiles(guarded), ['in.php']);
  const started = {
    'lib/take.php': `${guard} store($body);`,
    'in.php': `require 'a.php'; require 'lib/take.php';`,
  };
  assert.equal(await handlerFiles(started), ['lib/take.php']);
});

test.run();
