import { IS_SIGNED, py } from './samples.js';

/** A Flask view, in which `body` and `header` are the raw body and the signature. */
export function view(provider: string, name: string, steps: string, top = '') {
  return {
    'app.py': py`
      from flask import Flask, abort, jsonify, request
      ${IS_SIGNED}
      ${top}
      app = Flask(__name__)

      @app.post("/webhooks/${provider}")
      def receive():
          body = request.get_data()
          header = request.headers.get("${name}")
          ${steps}
          return "ok"
    `.replace(/def is_signed[^]*?or ""\)/, (found) => (/is_signed/.test(steps + top) ? found : '')),
  };
}

export const WORK = 'store.save(json.loads(body))';
export const GUARD = 'if not is_signed(body, header): abort(401)';
export const github = (steps: string, top = '') =>
  view('github', 'X-Hub-Signature-256', `${steps}\n${WORK}`, top);
