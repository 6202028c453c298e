// Serves a sandbox's Python or PHP application on the loopback address, with the real framework.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import type { Test } from 'uvu';
import type { Sandbox } from './sandbox.js';
import { skipFor } from './skip.js';

export type Serve = (sandbox: Sandbox, use: (origin: string) => Promise<void>) => Promise<void>;
export type PythonFramework = 'flask' | 'fastapi' | 'django';

/** The one on PATH may be a version manager's, which does not see the system's packages. */
const PYTHONS = ['/usr/bin/python3', 'python3'];

const WSGI_SERVER = `
from wsgiref.simple_server import make_server
server = make_server("127.0.0.1", 0, app)
print(f"http://127.0.0.1:{server.server_port}", file=sys.stderr, flush=True)
server.serve_forever()`;

/** Each serves `urls.py`. */
const PYTHON_SERVERS: Record<PythonFramework, { modules: string[]; script: string }> = {
  flask: { modules: ['flask'], script: `from urls import app${WSGI_SERVER}` },
  django: {
    modules: ['django'],
    script: `from django.conf import settings
from django.core.wsgi import get_wsgi_application
settings.configure(ROOT_URLCONF="urls", ALLOWED_HOSTS=["127.0.0.1"], USE_I18N=False)
app = get_wsgi_application()${WSGI_SERVER}`,
  },
  fastapi: {
    modules: ['fastapi', 'uvicorn'],
    script: `import socket, uvicorn
from urls import app
listener = socket.create_server(("127.0.0.1", 0))
print(f"http://127.0.0.1:{listener.getsockname()[1]}", file=sys.stderr, flush=True)
uvicorn.Server(uvicorn.Config(app)).run([listener])`,
  },
};

/** What the views call to do their work: it adds a line to the file `saved`, and answers. */
const PYTHON_STORE = `import sys

def save(value):
    with open("saved", "a", encoding="utf-8") as file:
        print(value, file=file)
    return sys.modules["django.http"].HttpResponse() if "django.http" in sys.modules else "ok"
`;

/** The program must name its origin on stderr once it listens. */
function serverOf(command: string, args: string[]): Serve {
  return async (sandbox, use) => {
    const { dir: cwd, env } = sandbox;
    const server = spawn(command, args, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] });
    const closed = once(server, 'close');
    let log = '';
    const listening = new Promise<string>((resolve, reject) => {
      server.stderr.on('data', (chunk) => {
        const [origin] = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec((log += chunk)) ?? [];
        if (origin) resolve(origin);
      });
      server.on('close', () => reject(new Error(`${command} ended:\n${log}`)));
    });
    try {
      await use(await listening);
    } finally {
      server.kill('SIGKILL');
      await closed;
    }
  };
}

export function testInPython(
  test: Test,
  framework: PythonFramework,
  name: string,
  body: (serve: Serve) => Promise<void>,
) {
  const { modules, script } = PYTHON_SERVERS[framework];
  const probe = `import importlib.util as u; assert all(map(u.find_spec, ${JSON.stringify(modules)}))`;
  const python = PYTHONS.find((command) => spawnSync(command, ['-c', probe]).status === 0);
  const serve = serverOf(python ?? '', ['-c', `import sys\n${script}`]);
  const run = () => body((sandbox, use) => serve(sandbox.write({ 'store.py': PYTHON_STORE }), use));
  if (python) test(name, run);
  else skipFor(test, modules.join(' or '), name, run);
}

/** `library` is a file on PHP's include path that the test needs. */
export function testInPhp(
  test: Test,
  library: string | undefined,
  name: string,
  body: (serve: Serve) => Promise<void>,
) {
  const probe = library ? `exit(stream_resolve_include_path('${library}') ? 0 : 1);` : 'exit;';
  // A warning is then printed before the status is set, and so shows as a wrong status.
  const args = ['-d', 'display_errors=1', '-d', 'output_buffering=0', '-S', '127.0.0.1:0'];
  const run = () => body(serverOf('php', args));
  if (spawnSync('php', ['-r', probe]).status === 0) test(name, run);
  else skipFor(test, library ?? 'php', name, run);
}
