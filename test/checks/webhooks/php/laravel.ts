import { isSigned, php } from './samples.js';

export const USES = `use Illuminate\\Support\\Facades\\{Route, DB}; use Illuminate\\Http\\Request; use App\\{Hook, Gate};`;
export const SIGNED = isSigned(
  '$request->getContent()',
  "$request->header('X-Hub-Signature-256', '')",
  "config('services.hook.secret')",
);
export const GUARD = `abort_unless(${SIGNED}, 403);`;
export const WORK = `if ($request->header('X-GitHub-Event') === 'push') DB::table('builds')->insert($request->all());`;
export const ROUTE = `Route::post('webhook', [Hook::class, 'take'])`;

export const appClass = (code: string) => `namespace App; ${USES.replace(/use App.*/, '')} ${code}`;
export const hook = (body: string, more = '', head = '') =>
  appClass(`class Hook ${head} { ${more} function take(Request $request) { ${body} } }`);
export const gate = (body = GUARD) =>
  appClass(
    `class Gate { function handle($request, $next, $kind = '') { ${body} return $next($request); } }`,
  );

export function laravel(routes: string, files: Record<string, string> = {}) {
  return php({
    'routes/api.php': `${USES} ${routes};`,
    'app/Hook.php': hook(WORK),
    ...(`${routes}${Object.values(files).join()}`.includes('Gate::') && { 'app/Gate.php': gate() }),
    ...files,
  });
}

export const controller = (...parts: Parameters<typeof hook>) =>
  laravel(ROUTE, { 'app/Hook.php': hook(...parts) });
