// A controller of each PHP framework with both faults, and a script that hands it the framework's
// own request object. The script is not scanned.
import type { Sources } from './support.js';

interface Application {
  library: string;
  files: Sources;
  /** An expression that gives the response. */
  call: string;
}

const COMPOSER = JSON.stringify({ autoload: { 'psr-4': { 'App\\': 'app/' } } });

function controller(head: string, method: string, header: string, parsed: string, answer: string) {
  return `<?php
namespace App;

${head}

class Hooks
{
    ${method}
    {
        $event = ${parsed};
        $expected = 'sha256=' . hash_hmac('sha256', json_encode($event), getenv('HOOK_SECRET'));
        if (${header}('X-Hub-Signature-256') !== $expected) {
            return ${answer}401);
        }
        file_put_contents('saved', $event['ref'] . "\\n", FILE_APPEND);
        return ${answer}200);
    }
}
`;
}

export const PHP_APPLICATIONS: Record<string, Application> = {
  Laravel: {
    library: 'Illuminate/Http/autoload.php',
    files: {
      'composer.json': COMPOSER,
      'routes/api.php': `<?php
use Illuminate\\Support\\Facades\\Route;
Route::post('/hooks/github', [App\\Hooks::class, 'github']);
`,
      'app/Hooks.php': controller(
        'use Illuminate\\Http\\Request;\nuse Illuminate\\Http\\Response;',
        'public function github(Request $request)',
        '$request->header',
        '$request->all()',
        "new Response('', ",
      ),
    },
    call: '(new App\\Hooks())->github(Illuminate\\Http\\Request::capture())',
  },
  Symfony: {
    library: 'Symfony/Component/HttpFoundation/autoload.php',
    files: {
      'composer.json': COMPOSER,
      'app/Hooks.php': controller(
        `use Symfony\\Component\\HttpFoundation\\Request;
use Symfony\\Component\\HttpFoundation\\Response;
use Symfony\\Component\\Routing\\Attribute\\Route;`,
        "#[Route('/hooks/github', methods: ['POST'])]\n    public function github(Request $request)",
        '$request->headers->get',
        '$request->toArray()',
        "new Response('', ",
      ),
    },
    call: '(new App\\Hooks())->github(Symfony\\Component\\HttpFoundation\\Request::createFromGlobals())',
  },
  Slim: {
    library: 'Slim/Psr7/autoload.php',
    files: {
      'composer.json': COMPOSER,
      'public/index.php': `<?php
$app = Slim\\Factory\\AppFactory::create();
$app->addBodyParsingMiddleware();
$app->post('/hooks/github', [App\\Hooks::class, 'github']);
$app->run();
`,
      'app/Hooks.php': controller(
        'use Psr\\Http\\Message\\ResponseInterface;\nuse Psr\\Http\\Message\\ServerRequestInterface;',
        'public function github(ServerRequestInterface $request, ResponseInterface $response)',
        '$request->getHeaderLine',
        '$request->getParsedBody()',
        '$response->withStatus(',
      ),
    },
    // Parsing leaves the stream at its end, as Slim's middleware does.
    call: `(new App\\Hooks())->github(
      ($request = Slim\\Psr7\\Factory\\ServerRequestFactory::createFromGlobals())
        ->withParsedBody(json_decode((string) $request->getBody(), true)),
      new Slim\\Psr7\\Response(),
    )`,
  },
};

export function frontScript({ library, call }: Application) {
  return `<?php
// A packaged framework may be older than the PHP that runs it.
error_reporting(E_ALL & ~E_DEPRECATED);
require '${library}';
require 'app/Hooks.php';
http_response_code(${call}->getStatusCode());
`;
}
