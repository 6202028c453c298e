import { laravelApp, phpScript } from './handlers.js';
import type { Row } from './support.js';

const EQUALS = 'hash_equals($expected, (string) $signature)';
const HEADER = "$request->header('X-Hub-Signature-256')";
const sign = (body: string) => `'sha256=' . hash_hmac('sha256', ${body}, config('github.secret'))`;
const guard = (body: string) =>
  `abort_unless(hash_equals(${sign(body)}, (string) ${HEADER}), 401);`;

const COMPARISONS: [before: string, after: string][] = [
  ['$signature !== $expected', `if (!${EQUALS})`],
  ['$expected <> $signature', `if (!${EQUALS})`],
  ['!($signature == $expected)', `if (!(${EQUALS}))`],
  ['strcmp($signature, $expected) !== 0', `if (!${EQUALS})`],
  ['\\strcmp($signature, $expected)', `if (!${EQUALS})`],
  [
    '0 != strcasecmp($expected, $signature)',
    'strtolower($expected), strtolower((string) $signature)',
  ],
  [
    "$_SERVER['HTTP_X_HUB_SIGNATURE_256'] != $expected",
    "(string) ($_SERVER['HTTP_X_HUB_SIGNATURE_256'] ?? null)",
  ],
  [
    "!in_array($expected, explode(',', $signature), true)",
    'fn ($candidate) => is_string($candidate) && hash_equals($expected, $candidate))',
  ],
  ['(strcmp($signature, $expected)) != false', `if (!${EQUALS})`],
  ['($order = strcmp($signature, $expected)) !== 0', `$order = ${EQUALS} ? 0 : 1`],
  ['!in_array($signature, [$expected], true)', '=> is_string($signature) && is_string($candidate)'],
  ['$expected /* != */ != $signature', 'hash_equals($expected, /* != */ (string) $signature)'],
];

const PARSED_BODIES = [
  '$request->all()',
  '$request->json()->all()',
  '$request->input()',
  'json_decode($request->getContent(), true)',
  'json_decode(trim($request->getContent())) ?: []',
];

export const PHP: Row[] = [
  ...COMPARISONS.map(([check, piece]) => ({
    name: `compares in constant time: ${check}`,
    files: { 'github.php': phpScript({ check }) },
    gives: [piece],
  })),
  {
    name: 'does not let an unset token equal a missing header',
    files: laravelApp(
      "if ($request->isJson() && $request->header('X-Gitlab-Token') === config('gitlab.token')) {} else { abort(401); }",
    ),
    gives: [
      "&& is_string(config('gitlab.token')) && is_string($request->header('X-Gitlab-Token')) && hash_equals(config(",
    ],
  },
  {
    name: 'repairs the return of a method, and casts no string',
    files: laravelApp(
      `abort_unless($this->same(${sign('$request->getContent()')}, ${HEADER} ?? ''), 401);`,
      'private function same(string $expected, string $sent): bool { return $sent === $expected; }',
    ),
    gives: ['return hash_equals($expected, $sent);'],
  },
  {
    name: 'does not let a digest that is null equal an empty header',
    files: laravelApp(
      `$mine = $this->sign($request->getContent());\nabort_if($mine !== (string) ${HEADER}, 401);`,
      `private function sign($body): ?string { return ${sign('$body')}; }`,
    ),
    gives: ['abort_if(!is_string($mine) || !hash_equals($mine, '],
  },
  ...[
    ['', '!is_string($known = $this->sign($request)) || !hash_equals($known, (string) '],
    [': string', 'abort_if(!hash_equals($this->sign($request), (string) '],
  ].map(([type, piece = '']) => ({
    name: `calls sign()${type} only once`,
    files: laravelApp(
      `abort_if((string) ${HEADER} !== $this->sign($request), 401);`,
      `private function sign($request)${type} { return ${sign('$request->getContent()')}; }`,
    ),
    gives: [piece],
  })),
  {
    name: 'signs the content in place of a property',
    files: laravelApp(`$this->event = $request->all();\n${guard('json_encode($this->event)')}`),
    gives: ["'sha256', $request->getContent()"],
  },
  {
    name: 'signs php://input where the text is gone',
    files: {
      'github.php': phpScript({
        read: "$body = file_get_contents('php://input');\n$body = json_decode($body, true);",
        signed: 'json_encode($body)',
        work: "$body['ref']",
      }),
    },
    gives: ["'sha256', file_get_contents('php://input')"],
  },
  ...PARSED_BODIES.map((body) => ({
    name: `signs the content in place of ${body}`,
    files: laravelApp(guard(`json_encode(${body})`)),
    gives: ["hash_hmac('sha256', $request->getContent(), "],
  })),
  {
    name: 'keeps the fields that are used later',
    files: laravelApp(
      `$event = $request->all();\n${guard('json_encode($event)')}\nPush::touch($event);`,
    ),
    gives: ['$event = $request->all();', "'sha256', $request->getContent()"],
  },
  {
    name: 'changes a method with its only caller',
    files: laravelApp(
      `abort_unless(hash_equals($this->sign($request->all()), (string) ${HEADER}), 401);`,
      `private function sign(array $event) { return ${sign('json_encode($event)')}; }`,
    ),
    gives: ['sign($request->getContent())', 'sign(string $event)', "'sha256', $event,"],
  },
  {
    name: "signs Symfony's content",
    files: {
      'src/Controller/Hooks.php': `<?php
namespace App\\Controller;
use Symfony\\Component\\HttpFoundation\\{Request, Response};
use Symfony\\Component\\Routing\\Attribute\\Route;
class Hooks {
    #[Route('/hooks/github', methods: ['POST'])]
    public function github(Request $request): Response {
        $expected = 'sha256=' . hash_hmac('sha256', json_encode($request->toArray()), $_ENV['HOOK_SECRET']);
        if (!hash_equals($expected, $request->headers->get('X-Hub-Signature-256', ''))) return new Response('', 401);
        $this->store->save($request->toArray());
    }
}`,
    },
    gives: ["'sha256', $request->getContent()"],
  },
  {
    name: 'signs php://input in place of $_POST',
    files: {
      'github.php': phpScript({ read: '', signed: 'json_encode($_POST)', work: "$_POST['ref']" }),
    },
    gives: ["'sha256', file_get_contents('php://input')"],
  },
  {
    name: 'leaves a body alone that is sorted before it is signed',
    files: laravelApp(`$event = $request->all();\nksort($event);\n${guard('json_encode($event)')}`),
    declined: /changed before/,
  },
];
