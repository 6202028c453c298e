// The ways in which PHP programmers write the same check.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examine } from '../../../support/examine.js';
import { addRows, type Row } from '../verdicts.js';
import { GUARD, ROUTE, WORK, appClass, hook, laravel } from './laravel.js';
import {
  GITHUB,
  IGNORED,
  LATE,
  MISSING,
  SKIPPABLE,
  UNREACHED,
  UNREAD,
  isSigned,
  php,
} from './samples.js';

const UNSAFE = 'github not-verified timing-unsafe-comparison:high';
const MAC = "hash_hmac('sha256', $body, $key)";
const IS_GOOD = isSigned('$body', '$given', '$key');
const KEYS = "collect([config('hook.secret'), config('hook.old_secret')])";

/** A row whose code has `$body`, `$key` and `$given` at hand. */
function inLaravel(name: string, code: string, verdict = GITHUB, more = ''): Row {
  const start = `$body = $request->getContent(); $key = config('hook.secret'); $given = $request->header('X-Hub-Signature-256', '');`;
  const files = {
    'app/Hook.php': hook(`${start} ${code} ${WORK}`, more),
    'app/Outcome.php': appClass(`enum Outcome { case Good; case Bad; }`),
  };
  return [name, laravel(ROUTE, files), verdict];
}

function inScript(name: string, code: string, verdict = GITHUB): Row {
  const start = `$body = file_get_contents('php://input'); $key = getenv('SECRET'); $given = $_SERVER['HTTP_X_HUB_SIGNATURE_256'] ?? '';`;
  return [name, php({ 'hook.php': `${start} ${code} store($body);` }), verdict];
}

addRows(test, [
  inLaravel(
    'named arguments',
    '$this->check(key: $key, body: $body, given: $given);',
    GITHUB,
    `function check($given, $body, $key) { abort_unless(${IS_GOOD}, 403); }`,
  ),
  inLaravel(
    'modifiers that the grammar lacks',
    GUARD,
    GITHUB,
    'function __construct(readonly private A $a, public private(set) B $b) {}',
  ),
  inLaravel(
    'exactly',
    `abort_unless(\\Str::of($given)->exactly('sha256=' . ${MAC}), 403);`,
    UNSAFE,
  ),
  inLaravel('Str::endsWith', `abort_unless(\\Str::endsWith($given, ${MAC}), 403);`, UNSAFE),
  inLaravel('first', `${KEYS}->first(fn ($key) => ${IS_GOOD}) ?? abort(403);`),
  inLaravel('isEmpty', `abort_if(${KEYS}->filter(fn ($key) => ${IS_GOOD})->isEmpty(), 403);`),
  inLaravel('tap', `tap(${IS_GOOD}, fn ($isGood) => abort_unless($isGood, 403));`),
  inLaravel(
    'an enum',
    `abort_if((${IS_GOOD} ? Outcome::Good : Outcome::Bad) !== Outcome::Good, 403);`,
  ),
  inLaravel('a record, or else a refusal', `Site::find($request->site) ?? abort(404); ${GUARD}`),
  inLaravel('a scope of a query', `Site::where('a', $request->site)->active()->first(); ${GUARD}`),
  inLaravel('a log in storage', `\\Storage::append(storage_path('logs/in.txt'), $body); ${GUARD}`),
  inLaravel('a field that is missing', `if ($request->missing('trial')) ${GUARD}`, SKIPPABLE),
  inLaravel(
    'a process',
    `(new \\Symfony\\Component\\Process\\Process(['deploy']))->run(); ${GUARD}`,
    LATE,
  ),
  inScript('sscanf', `sscanf($given, 'sha256=%s', $hex); hash_equals(${MAC}, $hex) or die;`),
  inScript(
    'a copy in a closure',
    `$isGood = true; (function () use ($isGood, $body, $key, $given) { $isGood = ${IS_GOOD}; })(); $isGood or die;`,
    IGNORED,
  ),
  inScript('a log that is mailed', `mail('us', 'Debug log', $body); ${IS_GOOD} or die;`),
  inScript('a filter of WordPress', `apply_filters('is_signed', ${IS_GOOD}, $body) or die;`),
  inScript('a fatal error', `if (!${IS_GOOD}) trigger_error('no', E_USER_ERROR);`),
  inScript(
    'an exclusive or of two texts',
    `$bytes = ('sha256=' . ${MAC}) ^ $given; $sum = 0;
    for ($i = strlen($bytes) - 1; $i >= 0; $i--) $sum |= ord($bytes[$i]);
    if ($sum || strlen($given) !== strlen('sha256=' . ${MAC})) die;`,
  ),
  inScript('a comparison that is not known', `if (levenshtein(${MAC}, $given)) die;`, UNREAD),
  [
    'a form request that no action takes',
    laravel(ROUTE, {
      'app/Signed.php': appClass(
        `class Signed extends FormRequest { function authorize(Request $request) { ${GUARD} } }`,
      ),
    }),
    UNREACHED,
  ],
  [
    "the value of an enum's case",
    laravel(
      `Route::post('in', fn (Request $request) => $request->type === \\App\\Kind::Paid->value && DB::insert($request->all()))`,
      {
        'app/Kind.php': appClass(`enum Kind: string { case Paid = 'invoice.paid'; }`),
      },
    ),
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'a job that alone shows the provider',
    laravel(ROUTE, {
      'app/Hook.php': hook('Job::dispatch($request->all());'),
      'app/Job.php': appClass(
        `class Job { use \\Illuminate\\Foundation\\Bus\\Dispatchable; function __construct(private array $event) {}
          function handle() { if ($this->event['type'] === 'invoice.paid') DB::insert($this->event); } }`,
      ),
    }),
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'methods that are named after events',
    laravel(ROUTE, {
      'app/Hook.php': hook(
        `$method = 'handle' . \\Str::studly($request->type); return $this->$method($request->all());`,
        'function handleCustomerSubscriptionDeleted($event) { DB::delete($event); }',
      ),
    }),
    'stripe not-verified missing-signature-verification:critical',
  ],
  [
    'a large Slim application',
    php({
      'index.php': `${"$app->post('/page', fn () => save());".repeat(9)}
        $app->post('/in', fn ($request) => save($request->getHeaderLine('X-GitHub-Event'), $request->getParsedBody()));`,
    }),
    MISSING,
  ],
]);

async function handlerFiles(files: Record<string, string>) {
  return (await examine('webhooks', files)).handlers.map(({ path }) => path);
}

test('the handler is the subclass to which a base controller leaves the work', async () => {
  const files = laravel(ROUTE, {
    'app/Base.php': appClass(
      `class Base { function take(Request $request) { ${GUARD} $this->act($request); } }`,
    ),
    'app/Hook.php': appClass(`class Hook extends Base { function act($request) { ${WORK} } }`),
  });
  assert.equal(await handlerFiles(files), ['app/Hook.php']);
});

test('the handler is the class that a script only starts', async () => {
  const files = php({
    'hook.php': `require 'Hook.php'; (new Hook)->run();`,
    'Hook.php': `class Hook { function run() { store($_SERVER['HTTP_X_GITHUB_EVENT'], $_POST); } }`,
  });
  assert.equal(await handlerFiles(files), ['Hook.php']);
});

test.run();
